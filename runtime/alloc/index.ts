export type { Allocator, Block, ViewType } from "./allocator.js";
export { AllocatorError } from "./checks.js";
export { Region, type Mark } from "./region.js";
export { scratch } from "./scratch.js";
