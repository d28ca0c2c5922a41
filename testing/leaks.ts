import { isAlive } from "../runtime/drop.js";
import type { Drop, RecordObject } from "../runtime/protocol.js";
import { captureOrigin, frames, observe, recordsIn, REMEDY } from "./observe.js";
import { aroundEachTest, type TestHooks, type Watch } from "./runners.js";

interface Sighting {
  origin: { stack?: string };
  /** The tests that were running when it was created, and still are. */
  suspects: Set<Watch>;
}

const SHOWN = 5;
const MIN_SWEEP = 1024;

function describe(leaked: Map<RecordObject, Sighting>): string {
  // A leaked owner explains all that it owns. It is usually created first, which keeps this linear.
  const owners = new Map<RecordObject, number>();
  const explained = new Set<RecordObject>();
  for (const record of leaked.keys()) {
    if (explained.has(record)) continue;
    const parts = [...recordsIn(record)].filter((part) => part !== record && leaked.has(part));
    for (const part of parts) {
      explained.add(part);
      owners.delete(part);
    }
    owners.set(record, parts.length);
  }
  const items = [...owners].slice(0, SHOWN).map(([record, parts]) => {
    const owning = parts > 0 ? `, which owns ${parts} more,` : "";
    return `${record.constructor.name}${owning} was created\n${frames(leaked.get(record)!.origin)}`;
  });
  if (owners.size > SHOWN) items.push(`… and ${owners.size - SHOWN} more.`);
  const count = owners.size === 1 ? "a record" : `${owners.size} records`;
  return [`The test left ${count} alive. ${REMEDY}`, ...items].join("\n\n");
}

/**
 * Fails every test that creates a record and leaves it alive. Call it once, in a set-up file.
 *
 * @param hooks The runner's hooks, where they are not globals.
 */
export function detectLeaks(hooks?: TestHooks): void {
  const running = new Set<Watch>();
  const sightings = new Map<RecordObject, Sighting>();
  // Walked when a test ends, since an excused owner may acquire more in the meantime.
  const excuses: [value: unknown, how: Drop][] = [];
  let sweepAt = MIN_SWEEP;

  function forgetDestroyed(): void {
    for (const record of sightings.keys()) if (!isAlive(record)) sightings.delete(record);
    sweepAt = Math.max(MIN_SWEEP, 2 * sightings.size);
  }

  /** Ends a test's watch, and returns the live records that no other test can answer for. */
  function close(watch: Watch): Map<RecordObject, Sighting> {
    running.delete(watch);
    forgetDestroyed();
    const leaked = new Map([...sightings].filter(([, { suspects }]) => suspects.delete(watch) && suspects.size === 0));
    for (const record of leaked.keys()) sightings.delete(record);
    for (const [value, how] of leaked.size > 0 ? excuses : []) {
      for (const record of recordsIn(value, how)) leaked.delete(record);
    }
    return leaked;
  }

  aroundEachTest(hooks, () => {
    const watch: Watch = {
      end() {
        const leaked = close(watch);
        if (leaked.size > 0) throw Object.assign(new Error(describe(leaked)), { name: "LeakError" });
      },
      abort: () => void close(watch),
    };
    running.add(watch);
    return watch;
  });

  observe({
    created(record) {
      if (running.size === 0) return;
      if (sightings.size >= sweepAt) forgetDestroyed();
      sightings.set(record, { origin: captureOrigin(record), suspects: new Set(running) });
    },
    excused: (value, how) => void excuses.push([value, how]),
  });
}
