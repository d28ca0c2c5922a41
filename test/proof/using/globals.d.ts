// What driver.mjs gives the generated modules. The types matter because the lowering may consult them.
declare const DISPOSE: typeof Symbol.dispose;
declare class Base {}
declare function begin(): void;
declare function log(value: unknown): void;
declare function step(label: string): string;
declare function later(label: string): Promise<string>;
declare function flip(): boolean;
declare function again(): boolean;
declare function peek(read: () => unknown): void;
declare function remember(read: () => unknown): void;
declare function watch(promise: Promise<unknown>): void;
declare function resource(label: string): Disposable | null | undefined;
declare function asyncResource(label: string): AsyncDisposable | Disposable | null | undefined;
declare function certain(label: string): Disposable;
declare function certainAsync(label: string): AsyncDisposable;
declare function several<T>(label: string, make: (label: string) => T): Iterable<T>;
declare function stream<T>(label: string, make: (label: string) => T): AsyncIterable<T>;
declare function drive(generator: () => Generator<unknown, unknown, unknown>): void;
declare function driveAsync(generator: () => AsyncGenerator<unknown, unknown, unknown>): Promise<void>;
