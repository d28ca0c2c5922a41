import { spawnSync } from "node:child_process";
import { Failure } from "../failure.js";

/** Runs a package manager. On Windows those are batch files, which need a shell; `args` are always our own constants. */
export function runTool(program: string, args: string[], cwd: string, output: "inherit" | "ignore"): void {
  const command = [program, ...args].join(" ");
  // Under NODE_ENV=production they would leave out the tools that are being added.
  const env = { ...process.env, NODE_ENV: undefined };
  const { status, signal, error } =
    process.platform === "win32"
      ? spawnSync(command, { cwd, env, stdio: output, shell: true })
      : spawnSync(program, args, { cwd, env, stdio: output });
  if (error) throw new Failure(`Cannot run "${command}": ${error.message}. Check that ${program} is on the PATH.`);
  if (status !== 0)
    throw new Failure(`"${command}" ${signal ? `was stopped by ${signal}` : `failed with status ${status}`}.`);
}
