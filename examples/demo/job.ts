import { once } from "node:events";
import path from "node:path";
import { Destructible } from "ts-dtor";
import { Region } from "ts-dtor/alloc";
import { WebSocketServer } from "ws";
import { OutputFile, TempDirectory } from "./resources.js";

// Neither class has any cleanup code: a record's fields are destroyed with it, last first.

class Workspace extends Destructible {
  readonly directory = new TempDirectory();
  readonly output = new OutputFile(path.join(this.directory.path, "squares.bin"));
}

export class Job extends Destructible {
  readonly workspace = new Workspace();
  readonly server = new WebSocketServer({ host: "127.0.0.1", port: 0 });
  readonly region = new Region();

  async ready(): Promise<void> {
    await once(this.server, "listening");
  }

  writeSquares(inputs: readonly number[]): void {
    const squares = this.region.array(Float64Array, inputs.length);
    for (const [index, input] of inputs.entries()) {
      if (Number.isNaN(input)) throw new RangeError(`input ${index} is not a number`);
      squares[index] = input ** 2;
    }
    this.workspace.output.write(squares);
    console.log(`  wrote ${squares.join(", ")}`);
  }
}
