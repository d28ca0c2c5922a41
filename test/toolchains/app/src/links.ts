import type { Held } from "./held.js";

export interface Links {
  socket: Held;
}
