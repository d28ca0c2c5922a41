// Builds, lints and runs an example with the commands that a user's own project would use.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";

const root = path.dirname(import.meta.dirname);

/** Stands in for `npm install ts-dtor`. */
function linkPackage() {
  const link = path.join(import.meta.dirname, "node_modules/ts-dtor");
  fs.mkdirSync(path.dirname(link), { recursive: true });
  if (fs.existsSync(link) && fs.realpathSync(link) === fs.realpathSync(root)) return;
  fs.rmSync(link, { force: true });
  fs.symlinkSync(root, link, "junction");
}

function binary(packageName, command) {
  const folder = path.join(root, "node_modules", packageName);
  return path.join(folder, JSON.parse(fs.readFileSync(path.join(folder, "package.json"), "utf8")).bin[command]);
}

export function runExample(name) {
  linkPackage();
  const cwd = path.join(import.meta.dirname, name);
  for (const [command, ...args] of [
    ["tspc", binary("ts-patch", "tspc")],
    ["eslint .", binary("eslint", "eslint"), "--max-warnings=0", "."],
    ["node out/main.js", "--enable-source-maps", "out/main.js"],
  ]) {
    console.log(`$ ${command}`);
    const { status } = spawnSync(process.execPath, args, { cwd, stdio: "inherit" });
    if (status !== 0) process.exit(status ?? 1);
  }
}
