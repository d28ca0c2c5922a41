export type TsDtorVocabulary = true;

/** A run of bytes in a buffer. A typed array over exactly those bytes names the same block. */
export interface Block {
  readonly buffer: ArrayBufferLike;
  readonly byteOffset: number;
  readonly byteLength: number;
}

/** A typed array's constructor, such as `Float64Array`. */
export type ViewType<V> = { readonly prototype: V; readonly BYTES_PER_ELEMENT: number };

/** A source of memory. A request that is wrong or cannot be met throws `AllocatorError` and changes nothing. */
export interface Allocator {
  /** Exactly `size` bytes, not zeroed, at a multiple of `alignment`: a power of two, 16 unless given. */
  allocate(size: number, alignment?: number): Block;
  /** Takes a block back. A block of no bytes belongs to nobody, and is ignored. */
  deallocate(block: Block): void;
  /** Lengthens a block in place to between `minimum` and `wanted` bytes. The result, if any, replaces it. */
  grow(block: Block, minimum: number, wanted?: number): Block | undefined;
  /** Replaces a block by one of `size` bytes that starts with the same contents. */
  reallocate(block: Block, size: number, alignment?: number): Block;
  /** Whether the block came from this allocator. */
  owns(block: Block): boolean;
  /** Takes back every block that it handed out. */
  deallocateAll(): void;
  /** The most bytes that cost no more than a request for `size`. */
  goodSize(size: number): number;
}

/** Any typed array. */
export interface NumericArray extends Block {
  readonly length: number;
  [index: number]: number | bigint;
}
