import { open } from "./session.js";
import { trace } from "./socket.js";

/** What was destroyed, in order, and the stack of the error that ended the scope. */
export function run(): { destroyed: string; stack: string } {
  let stack = "";
  try {
    using session = open();
    session.fail();
  } catch (error) {
    stack = (error as Error).stack ?? "";
  }
  return { destroyed: trace.splice(0).join(" "), stack };
}
