import assert from "node:assert/strict";
import fc from "fast-check";
import { expect, test } from "vitest";
import { AllocatorError, heap, makeArray, Region } from "../../runtime/alloc/index.js";
import { subjects } from "./subjects.js";
import { bytes, CountingParent, destroy } from "./support.js";

const size = fc.oneof(fc.nat(70), fc.nat(70), fc.nat(260), fc.nat(1200));
const alignment = fc.constantFrom(undefined, undefined, 1, 8, 64, 256);
/** Counted from the latest block, which is the interesting one. */
const pick = fc.oneof(fc.constant(0), fc.nat(20));
const operation = (weight, name, ...parts) => ({ weight, arbitrary: fc.tuple(fc.constant(name), ...parts) });
const sequence = fc.array(
  fc.oneof(
    operation(10, "allocate", size, alignment),
    operation(3, "zeroed", size),
    operation(7, "deallocate", pick),
    operation(4, "grow", pick, fc.nat(40), size),
    operation(4, "reallocate", pick, size, alignment),
    operation(2, "mark"),
    operation(2, "release", pick),
    operation(1, "deallocateAll"),
  ),
  { maxLength: 40, size: "max" },
);

/** What a correct allocator would hold: blocks, each full of its own byte. */
class Model {
  live = [];
  marks = [];
  clock = 0;

  constructor(allocator) {
    this.allocator = allocator;
  }

  #add(block, size, alignment = 16, born = ++this.clock) {
    assert.equal(block.byteLength, size);
    assert.equal(block.byteOffset % alignment, 0, "alignment");
    if (!size) return;
    const byte = (++this.clock % 200) + 1;
    bytes(block).fill(byte);
    this.live.push({ block, byte, born });
  }

  #remove(entry) {
    this.live = this.live.filter((other) => other !== entry);
  }

  #entry(pick) {
    return this.live.at(-1 - (pick % this.live.length || 0));
  }

  #replace(entry, block, kept) {
    assert(
      bytes(block)
        .subarray(0, kept)
        .every((byte) => byte === entry.byte),
      "contents were not carried over",
    );
    this.#remove(entry);
  }

  allocate(size, alignment) {
    assert(this.allocator.goodSize(size) >= size);
    this.#add(this.allocator.allocate(size, alignment), size, alignment);
  }

  zeroed(size) {
    const { allocator } = this;
    const array = allocator.array?.(Uint8Array, size) ?? makeArray(allocator, Uint8Array, size);
    assert(!array.some(Boolean), "an earlier user's bytes showed");
    // A view would not survive the growth of a memory, so the model asks for a block in its place.
    this.#add(size ? allocator.grow(array, size) : array, size);
  }

  deallocate(pick) {
    const entry = this.#entry(pick);
    if (!entry) return;
    this.allocator.deallocate(pick % 2 ? bytes(entry.block) : entry.block);
    this.#remove(entry);
  }

  grow(pick, more, extra) {
    const entry = this.#entry(pick);
    if (!entry) return;
    const { byteOffset, byteLength } = entry.block;
    const grown = this.allocator.grow(entry.block, byteLength + more, byteLength + more + extra);
    if (!grown) return;
    assert(grown.buffer === entry.block.buffer && grown.byteOffset === byteOffset, "it moved");
    assert(grown.byteLength >= byteLength + more && grown.byteLength <= byteLength + more + extra);
    this.#replace(entry, grown, byteLength);
    this.#add(grown, grown.byteLength, 1, entry.born);
  }

  reallocate(pick, size, alignment) {
    const entry = this.#entry(pick);
    if (!entry) return;
    const { byteOffset, byteLength } = entry.block;
    const block = this.allocator.reallocate(entry.block, size, alignment);
    const stayed = block.buffer === entry.block.buffer && block.byteOffset === byteOffset;
    this.#replace(entry, block, byteLength);
    this.#add(block, size, alignment, stayed ? entry.born : undefined);
  }

  mark() {
    if (this.allocator instanceof Region) this.marks.push({ mark: this.allocator.mark(), at: this.clock });
  }

  release(pick) {
    if (!this.marks.length) return;
    this.marks.length -= pick % this.marks.length;
    const { mark, at } = this.marks.at(-1);
    this.allocator.release(mark);
    this.live = this.live.filter(({ born }) => born <= at);
  }

  deallocateAll() {
    this.allocator.deallocateAll();
    this.live = [];
    this.marks = [];
    assert.equal(this.allocator.used ?? 0, 0);
  }

  check() {
    let total = 0;
    for (const { block, byte } of this.live) {
      // Blocks that overlap cannot both keep their contents.
      assert(
        bytes(block).every((found) => found === byte),
        "contents changed",
      );
      assert(this.allocator.owns(block), "a live block is disowned");
      total += block.byteLength;
    }
    assert((this.allocator.used ?? total) >= total);
    assert(!this.allocator.owns(new Uint8Array(16)));
  }
}

/** Returns how many requests reached the parent. */
function play({ make, bounded, reportsLeaks }, operations, failAt) {
  const parent = new CountingParent(failAt);
  const layers = [];
  const allocator = make(parent, (layer) => (layers.push(layer), layer));
  const model = new Model(allocator);
  for (const [name, ...args] of operations) {
    const before = parent.requests;
    try {
      model[name](...args);
    } catch (error) {
      const parentRefused = before < failAt && failAt <= parent.requests;
      const wasFull = bounded && /limit|not fit|largest bucket/.test(error.message);
      if (!(error instanceof AllocatorError && (parentRefused || wasFull))) throw error;
    }
    model.check();
  }
  if (reportsLeaks && model.live.length) assert.throws(() => destroy(allocator), /Leak/);
  else destroy(allocator);
  layers.reverse().forEach(destroy);
  assert.equal(parent.live.size, 0, "memory was left with the parent");
  return parent.requests;
}

const everything = Object.entries({ ...subjects, heap: { make: () => heap } });

test.each(everything)("%s keeps to the model", (_, subject) => {
  const property = fc.property(sequence, (operations) => void play(subject, operations, 0));
  // An empty array after a full segment, whose neighbour in the parent would be the next one.
  const examples = [
    [
      [
        ["allocate", 193],
        ["zeroed", 0],
        ["grow", 0, 0, 16],
      ],
    ],
  ];
  fc.assert(property, { seed: 5, numRuns: 300, examples });
});

test("every allocator keeps to it when its parent fails at each request in turn", () => {
  let failures = 0;
  for (const [name, subject] of everything) {
    const property = fc.property(fc.constant(name), sequence, (_, operations) => {
      const requests = play(subject, operations, 0);
      for (let failAt = 1; failAt <= requests; failAt++, failures++) play(subject, operations, failAt);
    });
    fc.assert(property, { seed: 7, numRuns: 15 });
  }
  expect(failures).toBeGreaterThan(500);
});
