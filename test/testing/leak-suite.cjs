// Tests for the leak detector to judge, in any runner. Those whose names start with "leaks" must fail.
const { AsyncUnique, OwnedMap, Rc, Unique } = require("ts-dtor");
const { disposable, leaked } = require("ts-dtor/internal");

const end = (record) => record[Symbol.dispose]();
const openTheSlot = () => new Unique();

module.exports = ({ test, beforeEach, afterEach }) => {
  const outsideAnyTest = new Unique();
  let fixture;
  beforeEach(() => void (fixture = new Unique()));
  afterEach(() => end(fixture));

  test("destroys what it makes", () => end(new Rc(new Unique())));
  test("leaks one", () => void openTheSlot());
  test("follows a test that leaked", () => void outsideAnyTest.value);
  test("leaks an owner", () => void new Rc(new Unique(new Unique())));
  test("leaks after waiting", async () => {
    await new Promise((resolve) => setTimeout(resolve, 1));
    new AsyncUnique();
  });
  test("leaks among many", () => {
    new Unique();
    for (let count = 0; count < 3000; count++) end(new Unique());
  });
  test("awaits an async record", () => new AsyncUnique(new Unique())[Symbol.asyncDispose]());

  let cache;
  test("gives an owner up on purpose", () => {
    cache = leaked(new OwnedMap().set(1, new Rc(new Unique())), disposable);
  });
  test("adds to that owner", () => {
    cache.set(2, new Unique());
    if (cache.get(1).count !== 1) throw new Error("The detector destroyed something.");
  });
};
