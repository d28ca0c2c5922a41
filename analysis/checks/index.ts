import type { FileContext } from "../context.js";

export function checkDeclarations(_cx: FileContext): void {}
