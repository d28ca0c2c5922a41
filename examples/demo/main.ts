import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { onDestroy } from "ts-dtor";
import { Job } from "./job.js";

/** What the current job has acquired, noted so that the operating system can be asked about it afterwards. */
const acquired = { directory: "", descriptor: -1, region: false };

function isOpen(descriptor: number): boolean {
  try {
    fs.fstatSync(descriptor);
    return true;
  } catch {
    return false;
  }
}

function stillHeld(): string {
  const held = {
    directory: fs.existsSync(acquired.directory),
    file: isOpen(acquired.descriptor),
    server: process.getActiveResourcesInfo().includes("TCPServerWrap"),
    region: acquired.region,
  };
  const names = Object.entries(held).flatMap(([name, isHeld]) => (isHeld ? [name] : []));
  return names.join(", ") || "nothing";
}

async function work(inputs: number[]): Promise<void> {
  using job = new Job();
  await job.ready();

  acquired.directory = job.workspace.directory.path;
  acquired.descriptor = job.workspace.output.descriptor;
  acquired.region = true;
  onDestroy(job.region, () => void (acquired.region = false));
  console.log(`  holding: ${stillHeld()}`);

  job.writeSquares(inputs);
}

for (const [title, inputs] of Object.entries({
  "A job that succeeds": [1, 2, 3, 4],
  "A job that fails halfway": [1, 2, NaN, 4],
})) {
  console.log(title);
  await work(inputs).catch((error) => console.log(`  caught ${error}`));
  // Node lists a closed server until its event loop has gone round.
  await setImmediate();
  await setImmediate();
  console.log(`  holding: ${stillHeld()}`);
  if (stillHeld() !== "nothing") process.exitCode = 1;
}
