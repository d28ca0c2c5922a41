// What `using a = scratch(T, n)` is compiled to.
import type { ViewType } from "./allocator.js";
import { ALIGNMENT, AllocatorError, arraySize, roundUp } from "./checks.js";
import { returnSegment, takeSegment } from "./segment-pool.js";
import { viewAt, type Segment } from "./segment.js";

const SEGMENT_SIZE = 256 * 1024;

/** A position counts bytes across all segments. `base` is the position of the last segment's first byte. */
const stack = { top: 0, base: 0 };
const segments: { segment: Segment; base: number }[] = [];

function segmentOf(size: number): Segment {
  const segment = takeSegment(size);
  if (typeof segment === "string") throw new AllocatorError(segment);
  return segment;
}

export function scratchMark(): number {
  return stack.top;
}

export function scratchArray<V>(type: ViewType<V>, length: number): V {
  const size = arraySize(type, length);
  let segment = segments.at(-1)?.segment;
  if (!segment || segment.detached || stack.top - stack.base + size > segment.block.byteLength) {
    const first = !segment;
    segment = segmentOf(Math.max(size, SEGMENT_SIZE));
    if (!first) stack.base = stack.top += ALIGNMENT;
    segments.push({ segment, base: stack.base });
  }
  const offset = stack.top - stack.base;
  stack.top += roundUp(size, ALIGNMENT);
  segment.zero(offset, size);
  return viewAt(type, segment.block.buffer, offset, length);
}

export function scratchRelease(mark: number): void {
  stack.top = mark;
  while (mark < stack.base) {
    returnSegment(segments.pop()!.segment);
    stack.base = segments.at(-1)!.base;
  }
}

/** Memory for a scope that can be suspended, and so cannot use the thread's stack. */
export function scratchRegion(): { array<V>(type: ViewType<V>, length: number): V } & Disposable {
  const held: Segment[] = [];
  return {
    array<V>(type: ViewType<V>, length: number): V {
      const size = arraySize(type, length);
      const segment = segmentOf(size);
      held.push(segment);
      segment.zero(0, size);
      return viewAt(type, segment.block.buffer, 0, length);
    },
    [Symbol.dispose](): void {
      while (held.length) returnSegment(held.pop()!);
    },
  };
}
