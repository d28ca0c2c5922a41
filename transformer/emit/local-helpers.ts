// What the lowering of `using` needs in a file that must gain no import.

/** `global` spells a global so that the file cannot shadow it. `helper` adds another helper, and gives its name. */
type Source = (name: string, global: (name: string) => string, helper: (name: "fail") => string) => string;

const NOT_AN_OBJECT = `typeof value !== "object" && typeof value !== "function"`;
const refusal = (global: (name: string) => string, keyword: string, method: string): string =>
  `throw new ${global("TypeError")}("The value of this '${keyword}' is not disposable. Give it a ${method} method.");`;

export const LOCAL_HELPERS = {
  disposer: (name, global) => `
function ${name}(value, method) {
    if (typeof method !== "function" || (${NOT_AN_OBJECT}))
        ${refusal(global, "using", "[Symbol.dispose]")}
    return method;
}`,
  // The result of a synchronous method is ignored, and its error is a rejection.
  asyncDisposer: (name, global) => `
function ${name}(value, asyncMethod) {
    const method = asyncMethod ?? value[${global("Symbol")}.dispose];
    if (typeof method !== "function" || (${NOT_AN_OBJECT}))
        ${refusal(global, "await using", "[Symbol.asyncDispose] or [Symbol.dispose]")}
    return asyncMethod ?? async function () { method.call(this); };
}`,
  fail: (name, global) => `
function ${name}(error, earlier) {
    if (!earlier) return { error };
    const suppressed = earlier.error, message = "An error was suppressed during disposal";
    return { error: typeof ${global("SuppressedError")} === "function"
        ? new ${global("SuppressedError")}(error, suppressed, message)
        : ${global("Object")}.assign(new ${global("Error")}(message), { name: "SuppressedError", error, suppressed }) };
}`,
  unwind: (name, global, helper) => `
function ${name}(error, done, ...slots) {
    for (let at = 2 * done; at < slots.length; at += 2) {
        const value = slots[at], method = slots[at + 1];
        try { method === true ? value?.[${global("Symbol")}.dispose]() : method?.call(value); }
        catch (later) { error = ${helper("fail")}(later, { error }).error; }
    }
    return error;
}`,
} satisfies Record<string, Source>;

export type LocalHelper = keyof typeof LOCAL_HELPERS;
