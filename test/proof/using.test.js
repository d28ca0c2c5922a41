import { expect, test } from "vitest";
import { checkInBatches, tapes } from "./choices.js";
import { departures } from "./using/compare.js";

test.each([
  { format: "esm", target: "es2022", seed: 1, count: 120 },
  { format: "esm", target: "esnext", seed: 2, count: 40 },
  { format: "commonjs", target: "es2020", seed: 3, count: 60 },
])("generated programs run as they do natively: $format, $target", async ({ seed, count, ...output }) => {
  const check = checkInBatches(tapes(300), { seed, count }, (batch) => departures(batch, output));
  await expect(check).resolves.toBeUndefined();
});
