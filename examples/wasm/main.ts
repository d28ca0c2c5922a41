// Passes arrays to a WebAssembly module, with no malloc and no free.
import { Region, Vector } from "ts-dtor/alloc";
import { kernel } from "./kernel.js";

function squares(memory: Region, values: Iterable<number>): Float64Array {
  using frame = memory.nested();
  using input = new Vector(Float64Array, frame);
  for (const value of values) input.push(value);

  // Any allocation may grow the memory, which detaches older views. So the view of the input is taken last.
  const output = frame.uninitialized(Float64Array, input.length);
  kernel.square(input.view.byteOffset, output.byteOffset, input.length);
  return output.slice();
}

using memory = Region.over(kernel.memory, { byteOffset: kernel.__heap_base.value, grow: true });
const pages = (): number => kernel.memory.buffer.byteLength / 65536;

console.log(`${squares(memory, [1, 2, 3]).join(" ")} in ${pages()} page`);
console.log(`${squares(memory, Array(20_000).keys()).at(-1)} in ${pages()} pages`);
console.log(`${memory.used} bytes are still in use`);
