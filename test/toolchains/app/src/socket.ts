export const trace: string[] = [];

export class Socket {
  [Symbol.dispose](): void {
    trace.push("socket");
  }
}

export const connect = (): Socket => new Socket();
