// Packs the checkout once, and installs the tarball beside each set of tools, outside the checkout.
import { execFile } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { promisify } from "node:util";

const SHARED = ["@types/node@22.20.8", "typescript-eslint@8.76.0"];
const TOOLS = {
  current: [
    ...["typescript@6.0.3", "ts-patch@4.0.1", "eslint@10.17.0", ...SHARED],
    ...["vite@8.4.4", "vitest@4.1.12", "playwright-core@1.66.1", "rollup@4.71.1", "esbuild@0.28.2"],
    ...["webpack@5.114.1", "ts-loader@9.6.2", "jest@30.5.2", "ts-jest@29.4.15"],
    ...["publint@0.3.25", "@arethetypeswrong/cli@0.18.5"],
  ],
  previous: ["typescript@5.9.3", "ts-patch@3.3.0", "eslint@9.39.1", ...SHARED],
};

const run = promisify(execFile);

/** `installed` blocks, so each call gets a process, and the downloads overlap. */
async function install(packages) {
  const tools = JSON.stringify(new URL("../../support/tools.js", import.meta.url));
  const script = `console.log((await import(${tools})).installed(...${JSON.stringify(packages)}))`;
  return (await run(process.execPath, ["--input-type=module", "-e", script])).stdout.trim();
}

export default async function setup(vitest) {
  const scratch = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "ts-dtor-toolchains-")));
  // dist/ is built already, and other tests may be reading it.
  const packed = await run("npm", ["pack", "--ignore-scripts", "--silent", "--pack-destination", scratch]);
  const tarball = path.join(scratch, packed.stdout.trim().split("\n").at(-1));

  const homes = { bare: path.join(scratch, "bare") };
  fs.mkdirSync(homes.bare);
  await Promise.all(
    Object.entries(TOOLS).map(async ([name, packages]) => {
      homes[name] = fs.realpathSync(fs.mkdtempSync(path.join(await install(packages), "home-")));
    }),
  );
  await Promise.all(
    Object.entries(homes).map(async ([name, cwd]) => {
      fs.writeFileSync(path.join(cwd, "package.json"), '{ "private": true }');
      await run("npm", ["install", "--no-audit", "--no-fund", "--prefer-offline", tarball], { cwd });
      if (name === "bare") return;
      // ts-patch patches the compiler on first use, under a lock that parallel tests would wait for.
      await run(process.execPath, ["../node_modules/ts-patch/bin/tspc.js", "--version"], { cwd });
      await run(process.execPath, ["-e", 'require("ts-patch/compiler")'], { cwd });
    }),
  );

  vitest.provide("tarball", tarball);
  vitest.provide("homes", homes);
  return () => {
    for (const folder of [scratch, ...Object.values(homes)]) fs.rmSync(folder, { recursive: true, force: true });
  };
}
