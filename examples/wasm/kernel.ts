// A WebAssembly module, assembled here so that the example needs no other tool. A compiler's output is used the same way.

const section = (id: number, content: number[]): number[] => [id, content.length, ...content];
const name = (text: string): number[] => [text.length, ...new TextEncoder().encode(text)];

// (func $square (param $from i32) (param $to i32) (param $count i32): to[i] = from[i] * from[i], as f64
const square = [
  [0x00], // no locals
  [0x03, 0x40], // loop
  [0x20, 2, 0x45, 0x0d, 1], // return if count is 0
  [0x20, 1], // to
  [0x20, 0, 0x2b, 3, 0, 0x20, 0, 0x2b, 3, 0, 0xa2], // *from times *from
  [0x39, 3, 0], // store
  [0x20, 0, 0x41, 8, 0x6a, 0x21, 0], // from += 8
  [0x20, 1, 0x41, 8, 0x6a, 0x21, 1], // to += 8
  [0x20, 2, 0x41, 1, 0x6b, 0x21, 2], // count -= 1
  [0x0c, 0, 0x0b, 0x0b], // repeat
].flat();

const binary = new Uint8Array(
  [
    [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    section(1, [1, 0x60, 3, 0x7f, 0x7f, 0x7f, 0]), // the type (i32, i32, i32) -> ()
    section(3, [1, 0]), // one function of that type
    section(5, [1, 0, 1]), // a memory of one page
    section(6, [1, 0x7f, 0, 0x41, 0x80, 0x08, 0x0b]), // a constant, 1024
    section(7, [3, ...name("square"), 0, 0, ...name("memory"), 2, 0, ...name("__heap_base"), 3, 0]),
    section(10, [1, square.length, ...square]),
  ].flat(),
);

interface Exports {
  square(from: number, to: number, count: number): void;
  memory: WebAssembly.Memory;
  /** Where the module's own data ends. */
  __heap_base: WebAssembly.Global;
}

export const kernel = (await WebAssembly.instantiate(binary)).instance.exports as unknown as Exports;
