import type { Ref } from "ts-dtor";
import type { Socket } from "./socket.js";

export type Borrowed = Ref<Socket>;
export type Held = Socket;
