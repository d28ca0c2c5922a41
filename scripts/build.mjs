// Compiles the package twice, as ES modules and as CommonJS.
import { execFile } from "node:child_process";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";

const root = fileURLToPath(new URL("..", import.meta.url));
const tsc = createRequire(import.meta.url).resolve("typescript/lib/tsc.js");
const { tsp } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
const write = (file, text) => fs.writeFileSync(path.join(root, "dist", file), text);

try {
  await Promise.all(
    ["esm", "cjs"].map((format) =>
      promisify(execFile)(process.execPath, [tsc, "-p", `scripts/tsconfig.${format}.json`], { cwd: root }),
    ),
  );
} catch (error) {
  console.error(error.stdout || error.message);
  process.exit(1);
}

write("cjs/package.json", JSON.stringify({ type: "commonjs", sideEffects: false, tsp }));

// Records are nominal, so `import` and `require` must see one declaration of them.
for (const entry of ["runtime/index", "runtime/alloc/index", "runtime/internal"]) {
  const up = "../".repeat(entry.split("/").length);
  if (fs.existsSync(path.join(root, `${entry}.ts`)))
    write(`esm/${entry}.d.ts`, `export * from "${up}cjs/${entry}.js";\n`);
}
