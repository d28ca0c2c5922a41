import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { Destructible, destroyer, destructor } from "ts-dtor";
import type { WebSocketServer } from "ws";

export class TempDirectory extends Destructible {
  readonly path = fs.mkdtempSync(path.join(tmpdir(), "ts-dtor-demo-"));

  [destructor](): void {
    fs.rmSync(this.path, { recursive: true });
    console.log("  removed the directory");
  }
}

export class OutputFile extends Destructible {
  readonly descriptor: number;

  constructor(file: string) {
    super();
    this.descriptor = fs.openSync(file, "w");
  }

  write(data: NodeJS.ArrayBufferView): void {
    fs.writeSync(this.descriptor, data);
  }

  [destructor](): void {
    fs.closeSync(this.descriptor);
    console.log("  closed the file");
  }
}

/** An overload makes a type from another package destructible. */
export const closeServer = destroyer((server: WebSocketServer) => {
  server.close();
  console.log("  closed the server");
});
