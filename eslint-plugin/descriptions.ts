import type { RuleName } from "../analysis/finding.js";

export const DESCRIPTIONS: Record<RuleName, string> = {
  "no-overlapping-destroy": "Disallow two ways of destroying one type",
  "no-invariant-conflict": "Disallow methods and destructors that contradict a record's invariant or its moves",
  "no-use-after-move": "Disallow using a value that is moved or destroyed on some path",
  "no-double-destroy": "Disallow destroying a value a second time",
  "require-move": "Require every change of owner to be written with `move`, `Owned` or `Ref`",
  "no-escape": "Disallow a scoped value, or what depends on it, outliving its scope",
  "no-unawaited-destroy": "Disallow async destruction that nothing waits for",
  "no-invalid-destroy": "Disallow destroying what is borrowed or has no known way to be destroyed",
  "no-copy": "Disallow spreading, cloning or `Object.assign`ing a record",
  "valid-usage": "Require intrinsics to stand where the transformer can rewrite them",
  "no-leak": "Disallow losing an owned value without destroying it",
  "require-destroy-chain": "Require a class to release the disposables that it and its base create",
  "no-gc": "Disallow heap allocation in a `@nogc` function",
};
