// The fault-injection test at length: node scripts/fault-campaign.mjs [--failures 100000] [--seed 1000]
import { parseArgs } from "node:util";
import { campaign } from "../test/proof/faults/campaign.js";

const { values } = parseArgs({
  options: { failures: { type: "string", default: "100000" }, seed: { type: "string", default: "1000" } },
});
const [wanted, firstSeed] = [Number(values.failures), Number(values.seed)];
if (!(wanted > 0) || !Number.isInteger(firstSeed)) {
  console.error("--failures takes a positive number, and --seed an integer.");
  process.exit(2);
}

const PROGRAMS = 200;
const OUTPUTS = [
  { format: "esm", compilerOptions: { target: "es2022" } },
  { format: "commonjs", compilerOptions: { target: "es2020" } },
];

let [injected, programs] = [0, 0];
for (let seed = firstSeed; injected < wanted; seed++) {
  for (const guards of [true, false]) {
    injected += await campaign({ seed, count: PROGRAMS, transformerOptions: { guards }, ...OUTPUTS.at(seed % 2) });
  }
  programs += PROGRAMS;
  console.log(`seed ${seed}: ${programs} programs, ${injected} runs with injected failures, all as predicted`);
}
