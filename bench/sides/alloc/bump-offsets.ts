// No check, no alignment, no count.
const stack = { top: 0 };

function bump(size: number): number {
  const offset = stack.top;
  stack.top = offset + size;
  return offset;
}

export function run(times: number): number {
  let sum = 0;
  for (let round = 0; round < times; round++) {
    for (let index = 0; index < 1000; index++) sum = (sum + bump(16 + (index & 16))) | 0;
    stack.top = 0;
  }
  return sum;
}
