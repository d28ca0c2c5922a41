import { once } from "node:events";
import { destroyer } from "ts-dtor";
import type { WebSocket, WebSocketServer } from "ws";

export const closeSocket = destroyer(async (socket: WebSocket) => {
  if (socket.readyState === socket.CLOSED) return;
  socket.close(1001);
  await once(socket, "close");
});

export const closeServer = destroyer(async (server: WebSocketServer) => {
  await new Promise((resolve) => server.close(resolve));
});
