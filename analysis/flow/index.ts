import type { FileContext } from "../context.js";

export function checkOwnership(_cx: FileContext): void {}
