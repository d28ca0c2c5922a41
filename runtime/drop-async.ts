// Runs destruction asynchronously: each drop is awaited before the next one starts.
import { isAwaitedBy } from "./async-stack.js";
import { advance, begin, isAlive, takeFailure } from "./drop.js";
import { fail, rethrow } from "./errors.js";
import { chain, type Drop, type RecordObject, type Work } from "./protocol.js";

/** An async chain under way, and those who wait for its end. */
interface Teardown {
  work: Work;
  waiting: (() => void)[];
}

export const teardown: unique symbol = Symbol.for("ts-dtor.teardown");
type AsyncRecord = RecordObject & { [teardown]?: Teardown | undefined };

export async function drainAsync(work: Work): Promise<void> {
  const progress: Work["async"] = (work.async = { running: false });
  while (work.length) {
    try {
      let result: unknown;
      progress.running = true;
      try {
        result = advance(work);
      } finally {
        progress.running = false;
      }
      if (result) await result;
    } catch (error) {
      work.failure = fail(error, work.failure);
    }
  }
  rethrow(takeFailure(work));
}

export function dropAsync(how: Drop, value: unknown): Promise<void> {
  return drainAsync([how, value]);
}

function finish(record: AsyncRecord): void {
  for (const wake of record[teardown]!.waiting) wake();
  record[teardown] = undefined;
}

export function beginAsync(record: AsyncRecord, work: Work, count: number, unfinished?: boolean): void {
  record[teardown] = { work, waiting: [] };
  work.push(finish, record);
  begin(record, work, count, unfinished);
}

/** Waits for a teardown that someone else started, unless that one is waiting for us. */
function join({ work: other, waiting }: Teardown, work: Work): Promise<void> | undefined {
  for (let link: Work | undefined = other; link; link = link.async!.waitingFor) {
    if (link.async!.running) return undefined;
  }
  // A destructor that reaches its own record again after an `await` would wait for itself.
  if (isAwaitedBy(drainAsync)) return undefined;
  work.async!.waitingFor = other;
  return new Promise((resolve) =>
    waiting.push(() => {
      work.async!.waitingFor = undefined;
      resolve();
    }),
  );
}

/** The drop, for an async owner, of anything with either dispose method. */
export function asyncDisposable(value: Partial<AsyncRecord>, work: Work): unknown {
  if (value[chain]) {
    const record = value as AsyncRecord;
    if (isAlive(record)) return beginAsync(record, work, record[chain].steps.length);
    return record[teardown] && join(record[teardown], work);
  }
  const method = value[Symbol.asyncDispose];
  return method ? method.call(value) : void value[Symbol.dispose]!();
}
