// Where a region gets its memory.
import type { Allocator } from "./allocator.js";
import { request } from "./base-allocator.js";
import { GivenBlock } from "./blocks.js";
import { ALIGNMENT, AllocatorError, checkCount, roundUp } from "./checks.js";
import { returnSegment, takeSegment } from "./segment-pool.js";
import { Segment } from "./segment.js";

export interface SegmentSource {
  /** A segment with room for `size` bytes at its start, or the reason why there is none. */
  take(size: number, alignment: number, used: number): Segment | string;
  give(segment: Segment): void;
  /** Present where there is one segment only. Tries to make it reach `needed`, and says where it ends. */
  extend?(needed: number): number;
}

const FIRST_SEGMENT = 64 * 1024;
const LARGEST_SEGMENT = 4 * 1024 * 1024;
const PAGE = 65536;

/** Unless their size is given, segments double, so that a large region has few. */
export function pooledSegments(segmentSize: number | undefined): SegmentSource {
  return {
    take: (size, _, used) =>
      takeSegment(Math.max(size, segmentSize ?? Math.min(Math.max(used, FIRST_SEGMENT), LARGEST_SEGMENT))),
    give: returnSegment,
  };
}

export function parentSegments(parent: Allocator, segmentSize = FIRST_SEGMENT): SegmentSource {
  return {
    take(size, alignment) {
      alignment = Math.max(alignment, ALIGNMENT);
      let block = request(parent, Math.max(size, segmentSize), alignment);
      // A parent that has no whole segment left may still have room for this request.
      if (typeof block === "string" && size < segmentSize) block = request(parent, size || 1, alignment);
      return typeof block === "string" ? block : new Segment(block);
    },
    give: (segment) => parent.deallocate(segment.block),
  };
}

/** What `Region.over` needs of a `WebAssembly.Memory`. */
export interface GrowableMemory {
  readonly buffer: ArrayBufferLike;
  grow(pages: number): number;
}

export interface Extent {
  /** Where the region starts. */
  byteOffset?: number;
  /** How far it reaches. Without this it has all the rest, also what the memory gains later. */
  byteLength?: number;
  /** Whether to grow a WebAssembly memory that is full, which detaches all views of an unshared one. */
  grow?: boolean;
}

export function givenSegment(given: ArrayBufferLike | GrowableMemory, extent: Extent): SegmentSource {
  const memory = (given as Partial<GrowableMemory> | undefined)?.buffer ? (given as GrowableMemory) : undefined;
  const holder = memory ?? { buffer: given as ArrayBufferLike };
  if (ArrayBuffer.isView(given) || typeof holder.buffer?.byteLength !== "number") {
    throw new AllocatorError(
      "Region.over needs an ArrayBuffer, a SharedArrayBuffer or a WebAssembly.Memory. " +
        "For a view, pass its buffer, with its byteOffset and byteLength as options.",
    );
  }
  if (extent.grow && !memory) throw new AllocatorError("Only a WebAssembly.Memory can grow. Leave that option out.");
  const start = checkCount(extent.byteOffset ?? 0, "byteOffset");
  const end = extent.byteLength === undefined ? Infinity : start + checkCount(extent.byteLength, "byteLength");
  const reach = end === Infinity ? start : end;
  if (reach > holder.buffer.byteLength && !extent.grow) {
    throw new AllocatorError(
      `The region would reach byte ${reach} of a buffer of ${holder.buffer.byteLength}. Lower byteOffset or byteLength.`,
    );
  }
  const segment = new Segment(new GivenBlock(holder, roundUp(start, ALIGNMENT), 0));
  return {
    take: () => segment,
    give() {},
    extend(needed) {
      const missing = needed - holder.buffer.byteLength;
      try {
        if (extent.grow && missing > 0 && needed <= end) memory!.grow(Math.ceil(missing / PAGE));
      } catch (error) {
        // The memory is at its maximum, which the result shows.
        if (!(error instanceof RangeError || error instanceof TypeError)) throw error;
      }
      return Math.min(end, holder.buffer.byteLength);
    },
  };
}
