// Fails each event of generated programs in turn, and holds what happens against the model.
import fs from "node:fs";
import path from "node:path";
import { compileFixture } from "ts-dtor/testing";
import { checkInBatches, firstDifference, tapes } from "../choices.js";
import { generateProgram, IMPORTS } from "./program.js";

const here = import.meta.dirname;
/** Keeps one long program from taking a whole batch's time. */
const MOST_EVENTS = 120;

const points = (trace) => trace.filter(({ point, lane }) => point && lane === 0).map(({ event }) => event);

/** No failure; each event alone; and each with a second failure in what it sets off. */
function planFor({ predict }) {
  const events = points(predict([])).slice(0, MOST_EVENTS);
  const pairs = events.flatMap((event, index) => {
    const all = points(predict([event]));
    const after = all.slice(all.indexOf(event) + 1);
    return after.length > 0 ? [[event, after[index % after.length]]] : [];
  });
  return [[], ...events.map((event) => [event]), ...pairs];
}

/** Checks "exactly once" on the trace alone, so that a mistake in the model cannot hide a leak. */
function miscount(trace, failing) {
  const acquired = trace.filter((event) => event.startsWith("+") && !failing.includes(event));
  const never = acquired.filter((event) => !trace.includes(event.replace("+", "~")));
  const twice = trace.filter((event) => /^~\d+#\d+$/.test(event));
  if (never.length > 0) return `never destroyed: ${never}\n`;
  return twice.length > 0 ? `destroyed twice: ${twice}\n` : "";
}

function disorder(predicted, trace) {
  const laneOf = new Map(predicted.map(({ event, lane }) => [event, lane]));
  const differences = [...new Set([0, ...laneOf.values()])].map((lane) =>
    firstDifference(
      predicted.filter((entry) => entry.lane === lane).map(({ event }) => event),
      trace.filter((event) => (laneOf.get(event) ?? 0) === lane),
    ),
  );
  return differences.find(Boolean) ?? "";
}

/** For each tape, its program's first problem or `undefined`, and how many runs had a failure injected. */
function injectFailures(batch, options) {
  const programs = batch.map(generateProgram);
  const plans = programs.map(planFor);
  const texts = {
    "driver.ts": fs.readFileSync(path.join(here, "driver.ts"), "utf8"),
    "plans.json": JSON.stringify(plans),
    ...Object.fromEntries(programs.map(({ source }, index) => [`p${index}.ts`, IMPORTS + source])),
  };
  const { diagnostics, output, stderr } = compileFixture(texts, { ...options, directory: here, timeout: 280_000 });
  const general = diagnostics.filter((text) => !/^p\d+\.ts/.test(text));
  if (general.length > 0 || !output) throw new Error([...general, stderr].join("\n"));
  const traces = JSON.parse(output);

  function problemOf({ predict }, index) {
    const errors = diagnostics.filter((text) => text.startsWith(`p${index}.ts`));
    if (errors.length > 0) return errors.join("\n");
    for (const [run, failing] of plans[index].entries()) {
      const trace = traces[index][run];
      const problem = miscount(trace, failing) + disorder(predict(failing), trace);
      if (problem) return `with [${failing}] failing:\n${problem}`;
    }
  }
  return {
    problems: programs.map(problemOf).map((problem, index) => problem && `${problem}\n\n${programs[index].source}`),
    injected: plans.reduce((sum, plan) => sum + plan.length - 1, 0),
  };
}

/** Throws the smallest failing program it can find, or returns how many runs had a failure injected. */
export async function campaign({ seed, count, ...options }) {
  let total = 0;
  await checkInBatches(tapes(400), { seed, count }, (batch) => {
    const { problems, injected } = injectFailures(batch, options);
    total += injected;
    return problems;
  });
  return total;
}
