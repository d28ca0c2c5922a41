class Counter {
  total = 0;
  add(amount: number): number {
    return (this.total = (this.total + amount) | 0);
  }
}

// Several objects, so that the guard cannot be lifted out of the loop.
const counters = Array.from({ length: 16 }, () => new Counter());

export function run(times: number): number {
  for (const counter of counters) counter.total = 0;
  let last = 0;
  for (let index = 0; index < times; index++) last ^= counters[index & 15]!.add(index);
  return last;
}
