type Purpose = "block" | "segment" | "stand-in";

/** The buffers that this package made, and what for. */
export const ourBuffers = /* @__PURE__ */ new WeakMap<ArrayBufferLike, Purpose>();

/** A new buffer, or the reason why there is none. */
export function newBuffer(size: number, purpose: Purpose): ArrayBuffer | string {
  try {
    const buffer = new ArrayBuffer(size);
    ourBuffers.set(buffer, purpose);
    return buffer;
  } catch {
    return `The heap has no room for ${size} bytes. Ask for less.`;
  }
}
