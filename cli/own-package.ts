import path from "node:path";
import { fileURLToPath } from "node:url";
import { Draft } from "./files/draft.js";
import type { JsonObject } from "./files/json.js";
import { packageAround, readManifest } from "./project/packages.js";

/** The copy of ts-dtor that is running. */
export function ownPackage(): { folder: string; manifest: JsonObject } {
  const folder = packageAround(path.dirname(fileURLToPath(import.meta.url)))!;
  return { folder, manifest: readManifest(new Draft(), folder) };
}
