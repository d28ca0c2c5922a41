import { createHash } from "node:crypto";

/** Identifies this build of ts-dtor, so that caches made by another are dropped. The build script fills it in. */
export const BUILD_ID = "unbuilt";

export function digest(...parts: unknown[]): string {
  return createHash("sha256").update(JSON.stringify(parts)).digest("base64url").slice(0, 16);
}
