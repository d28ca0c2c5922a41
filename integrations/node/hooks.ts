// These work both in the main thread and, before Node 22.15, in the thread that Node starts for module hooks.
import { loadSource, resolveUrl, sourceAt } from "./loader.js";

export function resolve<Context extends { parentURL?: string | undefined }, Result>(
  specifier: string,
  context: Context,
  next: (specifier: string, context: Context) => Result,
): Result | NonNullable<ReturnType<typeof resolveUrl>> {
  return resolveUrl(specifier, context.parentURL) ?? next(specifier, context);
}

export function load<Context, Result>(
  url: string,
  context: Context,
  next: (url: string, context: Context) => Result,
): Result | ReturnType<typeof loadSource> {
  const file = sourceAt(url);
  return file ? loadSource(file) : next(url, context);
}
