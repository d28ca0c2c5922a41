// What the two leak detectors share.
import { chain, thread, type Drop, type Observer, type RecordObject, type Work } from "../runtime/protocol.js";

/** Adds an observer of this thread's records to any that is there. */
export function observe(observer: Observer): void {
  const earlier = thread.observer;
  thread.ready = Symbol("observed");
  thread.observer = {
    created(record) {
      earlier?.created(record);
      observer.created(record);
    },
    excused(value, drop) {
      earlier?.excused(value, drop);
      observer.excused(value, drop);
    },
  };
}

function pushFields(record: RecordObject, work: Work): void {
  for (const [name, read, how] of record[chain].steps) {
    try {
      // A step with no name is a destructor.
      if (name) work.push(how, read(record));
    } catch {
      // A private field cannot be read before its initializer has run.
    }
  }
}

/** Only a container's drop has two parameters, and it just lists parts. A union's lists the container again. */
function pushParts(container: unknown, how: Drop | undefined, work: Work): void {
  const parts: Work = [];
  parts.seen = work.seen ??= new Set();
  if (how?.length === 2) how(container, parts);
  for (let index = 0; index < parts.length; index += 2) {
    if (parts[index + 1] === container) pushParts(container, parts[index] as Drop, work);
    else work.push(parts[index], parts[index + 1]);
  }
}

/** The records among a value and all that it owns. Nothing is destroyed. */
export function recordsIn(value: unknown, how?: Drop): Set<RecordObject> {
  const records = new Set<RecordObject>();
  const seen = new Set<unknown>();
  const work: Work = [how, value];
  while (work.length) {
    const part = work.pop() as RecordObject | undefined;
    const drop = work.pop() as Drop | undefined;
    if (part == null || seen.has(part)) continue;
    seen.add(part);
    if (part[chain]) {
      records.add(part);
      pushFields(part, work);
    } else {
      // A dispose method hides what it destroys, unless own() made it.
      const method = (part[Symbol.asyncDispose] ?? part[Symbol.dispose]) as { owns?: Drop } | undefined;
      pushParts(part, method ? method.owns : drop, work);
    }
  }
  return records;
}

/** Captures the call stack above the runtime. It refers to the record until `frames` has read it. */
export function captureOrigin(record: RecordObject): { stack?: string } {
  const origin = {};
  const limit = Error.stackTraceLimit;
  Error.stackTraceLimit = Math.max(limit, 10);
  Error.captureStackTrace(origin, record.constructor);
  Error.stackTraceLimit = limit;
  return origin;
}

export function frames(origin: { stack?: string }): string {
  const lines = origin.stack?.split("\n").filter((line) => /^\s+at /.test(line) && !/[( ]node:/.test(line)) ?? [];
  const own = lines.filter((line) => !line.includes("node_modules"));
  return (own.length > 0 ? own : lines).join("\n");
}

export const REMEDY =
  'Hold it with "using", give it to an owner, or pass it to leak() or untilExit() if that is meant.';
