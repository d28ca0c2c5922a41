import { run } from "./run.js";

declare const console: { log(text: string): void };

console.log(JSON.stringify(run()));
