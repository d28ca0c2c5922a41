import { onDestroy } from "../runtime/lifecycle.js";
import { captureOrigin, frames, observe, recordsIn, REMEDY } from "./observe.js";

/**
 * From now on, warns of each record that the garbage collector takes although it was never destroyed.
 *
 * @param warn Receives the message. The default is `console.warn`.
 */
export function warnOnLeaks(warn: (message: string) => void = (message) => console.warn(message)): void {
  if (typeof warn !== "function") throw new TypeError("warnOnLeaks() takes a function of the message, or nothing.");
  const registry = new FinalizationRegistry(warn);
  observe({
    created(record) {
      const name = record.constructor.name;
      const message = `ts-dtor: ${name} was collected without being destroyed. ${REMEDY} It was created\n`;
      registry.register(record, message + frames(captureOrigin(record)), record);
      onDestroy(record as never, () => void registry.unregister(record));
    },
    excused(value, how) {
      for (const record of recordsIn(value, how)) registry.unregister(record);
    },
  });
}
