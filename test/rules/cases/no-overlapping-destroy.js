const STREAMS = "class Stream { close() {} } class Temp extends Stream { unlink() {} }";

export default {
  "a subtype after its base": `${STREAMS} export const a = destroyer((s: Stream) => s.close());
    export const b = destroyer((s: Temp) => s.unlink()); // ~`,
  "a base after its subtype": `${STREAMS} export const b = destroyer((s: Temp) => s.unlink());
    export const a = destroyer((s: Stream) => s.close()); // ~`,
  "one type twice": `${STREAMS} export const a = destroyer((s: Stream) => s.close());
    export const b = destroyer((s: Stream) => s.close()); // ~`,
  "an open overload that is not named": `${STREAMS} export const a = destroyer((s: Stream) => s.close(), { open: true });
    export const b = destroyer((s: Temp) => s.unlink()); // ~`,
  "overriding a final overload": `${STREAMS} export const a = destroyer((s: Stream) => s.close());
    export const b = destroyer((s: Temp) => s.unlink(), { overrides: a }); // ~`,
  "a dispose method": `class Own { [Symbol.dispose]() {} } export const a = destroyer((value: Own) => {}); // ~`,
  "two unrelated overloads": `export const a = destroyer((value: { overlapA(): void }) => {}), b = destroyer((value: { overlapB(): void }) => {});
    class Both { overlapA() {} overlapB() {} }
    class Owner extends Destructible { both = new Both(); } // ~`,
  "a record's own dispose method": `class A extends AsyncDestructible { async [Symbol.asyncDispose]() {} } // ~`,

  "an open overload that is replaced": `${STREAMS} export const a = destroyer((s: Stream) => s.close(), { open: true });
    export const b = destroyer((s: Temp) => s.unlink(), { overrides: a });
    class Owner extends Destructible { stream = new Stream(); temp = new Temp(); }`,
  "classes of one shape": `class A { close() {} } class B { close() {} }
    export const a = destroyer((value: A) => value.close()), b = destroyer((value: B) => value.close());`,
};
