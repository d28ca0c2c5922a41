// The thread's spare segments, in sizes that are powers of two.
import { newBuffer } from "./buffers.js";
import { Segment } from "./segment.js";

/** The most bytes that the pool keeps. The rest of a spike goes back to the collector. */
const CAPACITY = 16 * 1024 * 1024;
const SMALLEST = 256;

const spare: (Segment[] | undefined)[] = [];
let pooled = 0;

const sizeClass = (size: number): number => 32 - Math.clz32(Math.max(size, SMALLEST) - 1);

function pop(index: number): Segment | undefined {
  const segment = spare[index]?.pop();
  if (segment) pooled -= segment.block.byteLength;
  return segment;
}

/** A segment of at least `size` bytes that starts its buffer, or the reason why there is none. */
export function takeSegment(size: number): Segment | string {
  if (size <= CAPACITY) {
    const index = sizeClass(size);
    for (let segment; (segment = pop(index));) if (!segment.detached) return segment;
    size = 2 ** index;
  }
  const buffer = newBuffer(size, "segment");
  return typeof buffer === "string" ? buffer : new Segment({ buffer, byteOffset: 0, byteLength: size });
}

export function returnSegment(segment: Segment): void {
  const size = segment.block.byteLength;
  if (size > CAPACITY) return;
  // Older segments make way, so that the sizes of a past spike do not keep today's out.
  for (let index = spare.length - 1; pooled + size > CAPACITY;) if (!pop(index)) index--;
  (spare[sizeClass(size)] ??= []).push(segment);
  pooled += size;
}
