export default {
  "nothing to destroy": `function f<T>(n: number, data: { a: string }, value: T, loose: any) {
    destroy(n); // ~
    destroy(data); // ~
    destroy(value); // ~
    destroy(loose); // ~
  }`,
  "a Ref": `class A extends Destructible { constructor(readonly file: Ref<File>) { super(); } m() { destroy(this.file); } } // ~`,
  "a borrowed parameter": `function f(file: File) { destroy(file); } // ~`,
  "a call of the destructor": `class A extends Destructible { [destructor]() {} close() { this[destructor](); } } // ~`,
  "a union without a discriminant": `class A extends Destructible { held: { a: File } | { b: File } = { a: new File() }; } // ~`,

  "what is owned": `function f(a: Owned<File>, all: Owned<File[]>) { using h = acquire(); destroy(a); destroy(all); destroy(h); }`,
  "a union with a discriminant": `class A extends Destructible { held?: { kind: "a"; a: File } | { kind: "b"; b: File } | null; }`,
};
