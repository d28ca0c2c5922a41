import { expect, test } from "vitest";
import { campaign } from "./faults/campaign.js";

test.each([true, false])("every value is destroyed once, in the model's order, with guards %s", async (guards) => {
  const injected = await campaign({ seed: 1, count: 60, transformerOptions: { guards } });
  expect(injected).toBeGreaterThanOrEqual(2000);
});

test("the same holds where TypeScript lowers class fields", async () => {
  const injected = await campaign({ seed: 2, count: 30, format: "commonjs", compilerOptions: { target: "es2020" } });
  expect(injected).toBeGreaterThanOrEqual(1000);
});
