import { Destructible, destructor, move } from "ts-dtor";
import type { Parts } from "./parts.js";
import { connect, trace } from "./socket.js";

class Buffer extends Destructible {
  [destructor](): void {
    trace.push("buffer");
  }
}

export class Session extends Destructible {
  socket: Parts["links"]["socket"] = connect();
  buffers = [new Buffer()];

  [destructor](): void {
    trace.push("session");
  }

  fail(): never {
    throw new Error("failed on purpose");
  }
}

export function open(): Session {
  using session = new Session();
  return move(session);
}
