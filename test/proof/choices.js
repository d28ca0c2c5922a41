// Programs are built from a tape of numbers that fast-check draws. A zero, or the tape's end, picks the
// first and simplest alternative, so shrinking the tape shrinks the program.
import fc from "fast-check";

export const tapes = (length) =>
  fc.array(fc.noBias(fc.nat(9999)), { maxLength: length, size: "max" }).map((tape) => [...tape]);

export class Choices {
  #tape;
  #position = 0;
  #names = 0;

  constructor(tape) {
    this.#tape = tape;
  }

  below(limit) {
    return (this.#tape[this.#position++] ?? 0) % limit;
  }

  oneIn(odds) {
    return this.below(odds) === odds - 1;
  }

  pick(alternatives) {
    return alternatives[this.below(alternatives.length)];
  }

  times(least, most, make) {
    return Array.from({ length: least + this.below(most - least + 1) }, (_, index) => make(index));
  }

  name(prefix) {
    return `${prefix}${this.#names++}`;
  }
}

/**
 * Checks a property of `count` seeded tapes. `problemsOf` takes many tapes at once, because compiling programs
 * together is much quicker, and gives each one's problem or `undefined`. Only shrinking tries tapes one by one.
 */
export async function checkInBatches(arbitrary, { seed, count }, problemsOf) {
  const batch = fc.sample(arbitrary, { seed, numRuns: count });
  const problems = await problemsOf(batch);
  if (problems.every((problem) => !problem)) return;
  const known = new Map(batch.map((tape, index) => [String(tape), problems[index]]));
  const property = fc.asyncProperty(arbitrary, async (tape) => {
    const problem = known.has(String(tape)) ? known.get(String(tape)) : (await problemsOf([tape]))[0];
    if (problem) throw new Error(problem);
  });
  const { errorInstance } = await fc.check(property, { seed, numRuns: count, interruptAfterTimeLimit: 60_000 });
  const failed = problems.filter(Boolean);
  throw new Error(
    `${failed.length} of ${count} programs of seed ${seed} fail.\n${errorInstance?.message ?? failed[0]}`,
  );
}

/** Shows where two traces part. */
export function firstDifference(expected, actual) {
  let index = 0;
  while (index < expected.length && expected[index] === actual[index]) index++;
  if (index === expected.length && index === actual.length) return undefined;
  const from = (trace) => trace.slice(index, index + 10).join(", ");
  const before = expected.slice(Math.max(0, index - 8), index).join(", ");
  return `after:    ${before}\nexpected: ${from(expected)}\nactual:   ${from(actual)}`;
}
