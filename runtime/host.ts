// How Node and browsers announce the end of a thread.

type Process = NodeJS.Process & { reallyExit?: (code?: number) => never; _exiting?: boolean };

interface Hooks {
  hasAsyncWork(): boolean;
  /** The event loop is empty, and may be given more to do. */
  drained(): void;
  /** Nothing runs after this. It may be called more than once. */
  end(): void;
}

/** Bundlers give pages a stand-in for `process`, which has no version. */
export function nodeProcess(): Process | undefined {
  return globalThis.process?.versions?.node ? globalThis.process : undefined;
}

export function report(message: string, ...details: unknown[]): void {
  const process = nodeProcess();
  const text = `ts-dtor: ${message}`;
  // A worker's stream waits for its parent between writes, so what is queued at the end may never arrive.
  if (process?.stderr?.writableLength && process.getBuiltinModule) {
    const line = process.getBuiltinModule("util").format("%s", text, ...details);
    process.getBuiltinModule("fs").writeSync(2, `${line}\n`);
  } else {
    console.error("%s", text, ...details);
  }
}

function hookDrain(process: Process, { hasAsyncWork, drained }: Hooks): void {
  const activity = (): number => process.getActiveResourcesInfo?.().length ?? 0;
  process.prependListener("beforeExit", () => {
    if (!hasAsyncWork()) return;
    const idle = activity();
    // If the program's own listeners start more work, the loop will drain again.
    setImmediate(() => activity() > idle || drained());
  });
}

function hookExit(process: Process, end: () => void): void {
  const { emit, reallyExit } = process;
  let emitting = false;
  // No listener can be sure to be the last, so the event itself is wrapped.
  process.emit = function (this: Process, ...args: [string, ...unknown[]]): boolean {
    if (args[0] !== "exit") return Reflect.apply(emit, this, args) as boolean;
    emitting = true;
    try {
      return Reflect.apply(emit, this, args) as boolean;
    } finally {
      end();
    }
  } as Process["emit"];
  // Other packages replace `emit` too, and some put back what they found earlier.
  process.on("exit", () => emitting || end());
  // An exit listener that calls process.exit() comes straight here.
  if (reallyExit) {
    process.reallyExit = (code) => {
      end();
      return reallyExit.call(process, code || Number(process.exitCode ?? 0));
    };
  }
  if (process._exiting) report("untilExit() was first called while the thread was ending. Call it earlier.");
}

export function hookThreadEnd(hooks: Hooks): void {
  const process = nodeProcess();
  if (process) {
    hookDrain(process, hooks);
    hookExit(process, hooks.end);
  } else {
    // A persisted page may be shown again.
    (globalThis as Partial<EventTarget>).addEventListener?.("pagehide", (event) => {
      if (!(event as { persisted?: boolean }).persisted) hooks.end();
    });
  }
}
