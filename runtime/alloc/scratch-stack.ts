// What `using a = scratch(T, n)` is compiled to.
import type { ViewType } from "./allocator.js";
import { ALIGNMENT, arraySize, granted, roundUp } from "./checks.js";
import { returnSegment, takeSegment } from "./segment-pool.js";
import { viewAt, zeroPairs, type Segment } from "./segment.js";

const SEGMENT_SIZE = 256 * 1024;

/** A position counts bytes across all segments. `base` is the position of the last segment's first byte. */
const stack = { top: 0, base: 0 };
const segments: { segment: Segment; base: number }[] = [];

/** An array in the first segment, which is never given back. */
interface Made {
  readonly type: unknown;
  readonly length: number;
  readonly start: number;
  readonly end: number;
  readonly words: Float64Array;
  readonly array: unknown;
}

/** Making a view costs more than all the rest, so a request that comes again gets the same one. */
const made = /* @__PURE__ */ new Array<Made | undefined>(256);
const slotOf = (start: number, length: number): number => Math.imul(start + length * 4099, 0x9e3779b1) >>> 24;

function segmentOf(size: number): Segment {
  return granted(takeSegment(size));
}

export function scratchMark(): number {
  return stack.top;
}

export function scratchArray<V>(type: ViewType<V>, length: number): V {
  const start = stack.top;
  const known = typeof length === "number" ? made[slotOf(start, length)] : undefined;
  if (known === undefined || !fits(known, type, start, length)) return lessCommonArray(type, length);
  return reuse(known) as V;
}

function fits(known: Made, type: unknown, start: number, length: number): boolean {
  // The words have no length once the buffer has been transferred away.
  return known.type === type && known.start === start && known.length === length && known.words.length > 0;
}

function reuse({ start, end, words, array }: Made): unknown {
  stack.top = end;
  zeroPairs(words, start >> 3, end >> 3);
  return array;
}

function lessCommonArray<V>(type: ViewType<V>, length: number): V {
  const size = roundUp(arraySize(type, length), ALIGNMENT);
  // Two requests that share a slot and take turns both stay known.
  const slot = slotOf(stack.top, length);
  const displaced = made[slot ^ 1];
  if (displaced && fits(displaced, type, stack.top, length)) return reuse(displaced) as V;

  const segment = segmentWithRoom(size);
  const start = stack.top - stack.base;
  const array = viewAt(type, segment.block.buffer, start, length);
  stack.top += size;
  segment.zero(start, size);
  if (stack.base === 0) {
    made[slot ^ 1] = made[slot] ?? displaced;
    made[slot] = { type, length, start: start | 0, end: (start + size) | 0, words: segment.words, array };
  }
  return array;
}

function segmentWithRoom(size: number): Segment {
  let last = (segments[Math.max(0, segments.length - 1)] ??= { segment: segmentOf(SEGMENT_SIZE), base: 0 });
  if (last.segment.detached) last.segment = segmentOf(last.segment.block.byteLength);
  const end = last.base + last.segment.block.byteLength;
  if (stack.top + size > end) {
    segments.push((last = { segment: segmentOf(Math.max(size, SEGMENT_SIZE)), base: end + ALIGNMENT }));
    stack.top = stack.base = last.base;
  }
  return last.segment;
}

export function scratchRelease(mark: number): void {
  stack.top = mark;
  if (mark < stack.base) returnSegments(mark);
}

function returnSegments(mark: number): void {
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
