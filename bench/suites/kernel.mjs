// Each kernel has three sides that differ only in where the temporary array comes from.
const row = (name, kernel) => ({
  name,
  sides: {
    scratch: { file: `kernel/${kernel}-scratch.ts` },
    "new Float64Array": { file: `kernel/${kernel}-heap.ts` },
    "one buffer by hand": { file: `kernel/${kernel}-by-hand.ts` },
  },
  targets: [
    { side: "scratch", peers: ["new Float64Array"], timesAsFast: 3 },
    { side: "scratch", peers: ["one buffer by hand"], timesAsSlow: 1.2 },
  ],
});

export default [
  row("a median filter, 3 by 3, on 64 by 64 pixels", "median"),
  row("a merge sort of 10,000 numbers", "sort"),
];
