/* eslint-disable @typescript-eslint/no-unused-vars -- the transformer rewrites every call */
import { notTransformed } from "../errors.js";
import type { ViewType } from "./allocator.js";

export type TsDtorVocabulary = true;

/** A zeroed array that lives until its scope ends. Valid as the initializer of a `using` declaration. */
export function scratch<V>(type: ViewType<V>, length: number): V & Disposable {
  return notTransformed("This call of scratch()");
}
