// The region that code allocates from without being handed it.
import type { Ref } from "../ownership.js";
import type { Allocator, NumericArray, ViewType } from "./allocator.js";
import { AllocatorError, arraySize } from "./checks.js";
import { heap } from "./heap.js";
import type { Region } from "./region.js";
import { viewAt } from "./segment.js";

export type TsDtorVocabulary = true;

interface Slot {
  region: Ref<Region> | undefined;
}

let known: Slot | undefined;
/** Shared by all copies of this package in the thread. */
const slot = (): Slot =>
  (known ??= (globalThis as Record<symbol, Slot | undefined>)[Symbol.for("ts-dtor.ambient")] ??= { region: undefined });

/**
 * Runs `action` with `region` as the ambient region. It is installed only until `action` returns, which for an
 * async function is its first `await`, so no other task can run while it is.
 */
export function withRegion<R>(region: Region, action: () => R): R {
  if (typeof region?.array !== "function" || typeof action !== "function") {
    throw new AllocatorError("withRegion needs a Region, and then the function to run.");
  }
  region.check("withRegion");
  const ambient = slot();
  const outer = ambient.region;
  ambient.region = region;
  try {
    return action();
  } finally {
    ambient.region = outer;
  }
}

/** The ambient region, or the heap when there is none. */
export function ambientAllocator(): Ref<Allocator> {
  return slot().region ?? heap;
}

/** A zeroed array in the ambient region, or on the heap when there is none. */
export function ambientArray<V>(type: ViewType<V>, length: number): V {
  const { region } = slot();
  return region ? region.array(type, length) : viewAt(type, heap.allocate(arraySize(type, length)).buffer, 0, length);
}

/** A copy on the heap, which may outlive the memory of the original. */
export function copyOut<V extends NumericArray>(array: V): V extends { slice(): infer Copy } ? Copy : V {
  if (!ArrayBuffer.isView(array) || array instanceof DataView) throw new AllocatorError("copyOut needs a typed array.");
  // Not `array.slice()`, which for Node's Buffer shares the memory.
  return Uint8Array.prototype.slice.call(array) as never;
}
