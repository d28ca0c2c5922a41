import * as alloc from "../../runtime/alloc/index.js";

const { Bucketizer, DebugAllocator, FallbackAllocator, FreeList, Region } = alloc;
const { ScopedAllocator, SecureAllocator, Segregator } = alloc;

const buckets = (parent) => new Bucketizer(48, 200, (size) => new FreeList(size, { parent }));
const growing = () => Region.over(new WebAssembly.Memory({ initial: 1 }), { byteOffset: 65_000, grow: true });

/**
 * Each makes an allocator on top of `parent`, and passes the layers between the two to `under`.
 * `bounded` marks those that may refuse although the parent does not.
 */
export const subjects = {
  Region: { make: () => new Region({ segmentSize: 512 }) },
  "Region with a limit": { make: () => new Region({ limit: 2000 }), bounded: true },
  "Region with a parent": { make: (parent) => new Region({ parent, segmentSize: 300 }) },
  "a nested Region": {
    make(parent, under) {
      const outer = under(new Region({ parent, segmentSize: 400 }));
      if (parent.failAt !== 1) outer.allocate(40);
      return outer.nested();
    },
  },
  "Region over an ArrayBuffer": { make: () => Region.over(new ArrayBuffer(3001), { byteOffset: 5 }), bounded: true },
  "Region over a SharedArrayBuffer": { make: () => Region.over(new SharedArrayBuffer(3000)), bounded: true },
  "Region over a memory that grows": { make: growing },
  FreeList: { make: (parent) => new FreeList(100, { parent, keep: 3 }) },
  Bucketizer: { make: buckets, bounded: true },
  Segregator: { make: (parent) => new Segregator(64, new FreeList(64, { parent }), new Region({ parent })) },
  "a Segregator of regions": { make: (parent) => new Segregator(64, new Region({ parent }), new Region()) },
  FallbackAllocator: {
    make: (parent) => new FallbackAllocator(Region.over(new ArrayBuffer(600)), new ScopedAllocator(parent)),
  },
  ScopedAllocator: { make: (parent) => new ScopedAllocator(parent) },
  SecureAllocator: { make: (parent) => new SecureAllocator(parent) },
  DebugAllocator: { make: (parent) => new DebugAllocator(parent), reportsLeaks: true },
  "DebugAllocator over a Region": { make: (_, under) => new DebugAllocator(under(new Region())), reportsLeaks: true },
  "buckets of free lists in a region, and the heap": {
    make: (parent, under) => new Segregator(200, buckets(under(new Region({ parent, segmentSize: 1000 })))),
  },
  "a secure free list in a memory that grows": {
    make: (_, under) => new SecureAllocator(under(new FreeList(128, { parent: under(growing()) }))),
  },
  "a region in a region in a debug allocator": {
    make(parent, under) {
      const outer = under(new Region({ parent: under(new DebugAllocator(parent)), segmentSize: 2000 }));
      return new Region({ parent: outer, segmentSize: 200 });
    },
  },
  "a fallback of a limited region and a segregator": {
    make: (parent) =>
      new FallbackAllocator(
        new Region({ parent, limit: 500, segmentSize: 128 }),
        new Segregator(200, buckets(parent), new SecureAllocator(parent)),
      ),
  },
};
