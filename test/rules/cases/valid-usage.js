export default {
  "an intrinsic as a value": `declare const files: File[]; files.forEach(destroy); // ~`,
  "scratch without using": `function f() { const v = scratch(Uint8Array, 1); } // ~`,
  "a destroyer in a function": `class Inner { end() {} } function f() { destroyer((value: Inner) => value.end()); } // ~`,
  "own of a primitive": `type Fd = number & { brand: "usage" }; const close = destroyer((fd: Fd) => {});
    function f(fd: Owned<Fd>, stack: DisposableStack) { stack.use(own(move(fd))); } // ~`,
  "a misspelt expectation": `// @dtor-expect no-leek // ~`,

  "renamed and namespace imports": `import * as dtor from "ts-dtor"; import { move as give } from "ts-dtor";
    function f() { using a = new File(), b = new File(); dtor.scope.exit(() => {}); dtor.destroy(a); return give(b); }`,
  "functions of the same names": `function f(move: (n: number) => void) { [1].forEach(move); }`,
};
