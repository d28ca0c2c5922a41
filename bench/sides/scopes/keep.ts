const kept: unknown[] = Array.from({ length: 8 });
let next = 0;

/** Puts a resource where the optimiser cannot follow it, so that every side really allocates it. */
export function keep(resource: unknown): void {
  kept[next++ & 7] = resource;
}
export const tally = { released: 0 };
