// Each line of a program in fixtures/wrong/ that ends in `// error: rule` must get that compile error, and no other line any.
import fs from "node:fs";
import path from "node:path";
import { compileFixture } from "ts-dtor/testing";
import { expect, test } from "vitest";

const directory = path.resolve(import.meta.dirname, "../../fixtures/wrong");

test.each(fs.readdirSync(directory).filter((name) => name.endsWith(".ts")))("%s", async (name) => {
  const file = path.join(directory, name);
  const wanted = fs
    .readFileSync(file, "utf8")
    .split("\n")
    .flatMap((line, index) => (/\/\/ error: (\S+)$/.test(line) ? `${index + 1} ${line.split(" ").at(-1)}` : []));
  const { diagnostics } = compileFixture(file, { run: false });
  expect(diagnostics.map((text) => text.replace(/^.*?\((\d+),.*?\[(\S+)\][^]*/, "$1 $2"))).toEqual(wanted);
  await expect(`${diagnostics.join("\n")}\n`).toMatchFileSnapshot(`${directory}/../snapshots/wrong/${name}.snap`);
});
