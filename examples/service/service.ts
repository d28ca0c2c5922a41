import { once } from "node:events";
import { open, type FileHandle } from "node:fs/promises";
import type { AddressInfo } from "node:net";
import path from "node:path";
import { AsyncDestructible, AsyncOwnedMap, destructor, isDestroyed, move, type Owned } from "ts-dtor";
import { WebSocketServer, type WebSocket } from "ws";
import "./destroyers.js";

/** Writes one client's messages to a file, and confirms each. */
class Session extends AsyncDestructible {
  #writes = Promise.resolve();

  constructor(
    private readonly socket: Owned<WebSocket>,
    private readonly file: Owned<FileHandle>,
  ) {
    super();
    this.socket.on("message", (message) => {
      this.#writes = this.#writes.then(() => this.#save(String(message)));
      // The destructor reports the error.
      this.#writes.catch(() => this.socket.close(1011));
    });
    this.socket.send("ready");
  }

  async #save(message: string): Promise<void> {
    await this.file.appendFile(`${message}\n`);
    this.socket.send(`saved ${message}`);
  }

  /** Runs before the file and the socket are closed. */
  async [destructor](): Promise<void> {
    this.socket.removeAllListeners("message");
    await this.#writes;
  }
}

/** A service that keeps a journal for each client. */
export class JournalService extends AsyncDestructible {
  readonly #server: WebSocketServer;
  readonly #sessions = new AsyncOwnedMap<number, Session>();
  readonly #tasks = new Set<Promise<unknown>>();
  #clients = 0;

  private constructor(
    private readonly directory: string,
    private readonly log: Owned<FileHandle>,
    port: number,
  ) {
    super();
    this.#server = new WebSocketServer({ host: "127.0.0.1", port });
    this.#server.on("connection", (socket) => this.#track(this.#accept(socket, ++this.#clients)));
  }

  static async start(directory: string, port = 0): Promise<JournalService> {
    await using service = new JournalService(directory, await open(path.join(directory, "service.log"), "a"), port);
    // If the port is taken this throws, and the log file is closed.
    await once(service.#server, "listening");
    return move(service);
  }

  get port(): number {
    return (this.#server.address() as AddressInfo).port;
  }

  async #accept(socket: Owned<WebSocket>, id: number): Promise<void> {
    // Until the session has it, leaving this method in any way closes the socket.
    if (isDestroyed(this)) return;
    socket.on("error", (error) => console.error(`client ${id}: ${error.message}`));
    await this.log.appendFile(`client ${id} joined\n`);
    await using file = await open(path.join(this.directory, `${id}.txt`), "a");
    if (socket.readyState !== socket.OPEN) return;
    socket.once("close", () => void (isDestroyed(this) || this.#track(this.#sessions.delete(id))));
    await this.#sessions.set(id, new Session(move(socket), move(file)));
  }

  #track(work: Promise<unknown>): void {
    const task = work.catch(console.error).finally(() => this.#tasks.delete(task));
    this.#tasks.add(task);
  }

  /** Runs before the sessions, the server and the log are closed, in that order. */
  async [destructor](): Promise<void> {
    await Promise.all(this.#tasks);
    await this.log.appendFile(`stopping with ${this.#sessions.size} connected\n`);
  }
}
