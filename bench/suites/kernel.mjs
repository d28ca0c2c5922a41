// The sides of a kernel differ only in where the temporary array comes from. A buffer allocated by hand comes in two
// forms, because V8 compiles the address and length of a module's constant into the code that uses it.
const row = (name, kernel, input) => ({
  name,
  input,
  sides: {
    scratch: { file: `kernel/${kernel}-scratch.ts` },
    "new Float64Array": { file: `kernel/${kernel}-heap.ts` },
    "one buffer, passed down": { file: `kernel/${kernel}-by-hand.ts` },
    "one buffer, a constant": { file: `kernel/${kernel}-constant.ts` },
  },
  targets: [
    { side: "scratch", peers: ["new Float64Array"], timesAsFast: 3 },
    { side: "scratch", peers: ["one buffer, passed down"], timesAsSlow: 1.2 },
    { side: "scratch", peers: ["one buffer, a constant"], timesAsSlow: 1.2 },
  ],
});

export default [
  row("a 3 by 3 median filter over 256 by 256 pixels", "median", 3),
  row("a 5 by 5 median filter over 256 by 256 pixels", "median", 5),
  row("a merge sort of 10,000 numbers", "sort"),
];
