export default {
  "parameter properties": `class Subject extends Destructible {
    constructor(
      readonly a: File, // ~
      private b: Handle | undefined, // ~
      protected c: File[], // ~
      readonly d: Manual<File>, // ~
      readonly e: Owned<File>, readonly f: Ref<File>, readonly g: Ref<File>[], readonly h: Owned<File[]>,
      readonly i: string, j: File, readonly k?: Owned<File>,
      readonly l = new File(), // ~
    ) { super(); }
  }
  class Ordinary { constructor(readonly handle: Handle) {} }`,
  overrides: `abstract class Base {
    abstract takes(file: Owned<File>): void; abstract borrows(file: File): void; abstract keeps(file: Ref<File>): void;
    abstract gives(): File; abstract lends(): Ref<File>; abstract later(): Promise<Ref<File>>;
    static make(file: File): void {}
  }
  abstract class Wrong extends Base {
    abstract takes(file: File): void; // ~
    abstract borrows(file: Owned<File>): void; // ~
    abstract keeps(file: File): void; // ~
    abstract gives(): Ref<File>; // ~
    lends() { return new File(); } // ~
    abstract later(): Promise<File>; // ~
    static make(file: Owned<File>): void {} // ~
  }
  abstract class Forgets extends Base { takes(): void {} } // ~
  abstract class Right extends Base {
    takes(file: Owned<File> | undefined): void {} borrows(): void {} keeps(): void {}
    gives() { return new File(); } lends(): never { throw new Error(); }
  }`,
  implementations: `interface Sink { put(file: Owned<File>): void } interface Any<T> { put(value: T): void }
    class Borrower implements Sink { put(file: File) {} } // ~
    class Property implements Sink { put = (file: File) => {}; } // ~
    class Inherits extends Borrower implements Sink {} // ~
    class Taker implements Any<File> { put(file: Owned<File>) {} } // ~
    class Right implements Sink, Any<Owned<File>> { put(file: Owned<File>) {} }
    class Plain implements Any<File> { put(file: File) {} }`,
  "implementations that lend or keep where a generic says nothing": `interface Store<T> { get(): T; put(value: T): void }
    abstract class One implements Store<File> { abstract get(): Ref<File>; abstract put(file: Ref<File>): void }
    class Files extends Map<string, File> { get(key: string): Ref<File> | undefined { return super.get(key); } }
    abstract class Gives implements Store<Ref<File>> { abstract get(): File; put() {} } // ~`,
  "overload signatures": `function a(file: Owned<File>): void; function a(path: string): void;
    function a(value: File | string) {} // ~
    function b(file: File): void;
    function b(file: Owned<File>) {} // ~
    function c(file: Owned<File>): void; function c(path: string): void; function c(): void;
    function c(value?: Owned<File> | string) {}
    class Subject {
      constructor(file: Owned<File>);
      constructor(...values: unknown[]) {} // ~
    }`,
  "functions given to function types": `type Takes = (file: Owned<File>) => void; type Borrows = (file: File) => void;
    declare function borrow(file: File): void; declare function keep(file: Ref<File>): void;
    declare function visit(action: Borrows): void; declare function lend(): Ref<File>;
    const a: Takes = borrow; // ~
    const b: Takes = (file: File) => {}; // ~
    const c: Takes = () => {}; // ~
    visit(take); // ~
    visit(coin() ? borrow : keep); // ~
    const d: { put: Takes } = { put(file: File) {} }; // ~
    const e: { take?: Borrows } = { take }; // ~
    const f: () => File = lend; // ~
    const g: () => Ref<File> = (): File => new File(); // ~
    const h = (): Borrows[] => [take]; // ~
    class Taker { constructor(file: Owned<File>) {} put(file: Owned<File>) {} }
    const i: new (file: File) => object = Taker; // ~
    const j: { put(file: File): void } = new Taker(new File()); // ~`,
  "functions that agree with their types": `type Takes = (file: Owned<File>) => void;
    declare function borrow(file: File): void; declare const lent: Ref<File>;
    const a: Takes = take, b: Takes = (file) => {}, c: { put: Takes } = { put(file) {} };
    const d: (file: Ref<File>) => void = borrow, e: () => Ref<File> = () => lent, f: () => void = (): Ref<File> => lent;
    const g: Takes = borrow as Takes;
    declare const files: File[], promise: Promise<File>;
    files.forEach(borrow); promise.then(take);`,

  "a scoped value given to a parameter": `function f() { using a = new File(); take(a); } // ~`,
  "a borrowed value given to a parameter": `function f(a: File) { take(a); } // ~`,
  "a borrowed value stored in an owned field": `class A extends Destructible { file?: File; set(file: File) { this.file = file; } } // ~`,
  "a borrowed value added to an owned array": `class A extends Destructible { files: File[] = []; add(file: File) { this.files.push(file); } } // ~`,
  "an Owned parameter stored without move": `class A extends Destructible { file: File; constructor(file: Owned<File>) { super(); this.file = file; } } // ~`,
  "a second using": `function f() { using a = new File(); using b = a; } // ~`,
  "a field given away": `class A extends Destructible { file = new File(); m() { take(this.file); } } // ~`,
  "a lent result without Ref": `class A extends Destructible { files = [new File()]; first(): File { return this.files[0]; } } // ~`,
  "changes of owner that are written": `class A extends Destructible { file = new File(); files: File[] = [];
    set(file: Owned<File>) { this.file = move(file); }
    add(file: Owned<File>) { this.files.push(move(file), new File()); }
    get current() { return this.file; }
    lend(): Ref<File> { return this.file; }
    give(): File { return move(this.file); }
    keep() { this.files = this.files.filter((file) => file.isOpen()); } }
    function f() { const a = new File(); take(a); take(new File()); }`,
};
