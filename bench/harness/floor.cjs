// A ts-patch plugin that does only a part of ts-dtor's work, to show what each part costs a build.
const path = require("node:path");

const load = (module) => require(path.resolve("node_modules/ts-dtor/dist/cjs", module));

/** With `lowers` it writes ts-dtor's output without any check, and prints the seconds spent outside TypeScript. */
module.exports = (program, _host, { lowers }, { ts }) => {
  let milliseconds = 0;
  const timed = (action) => {
    const start = performance.now();
    const result = action();
    milliseconds += performance.now() - start;
    return result;
  };
  const lowering = lowers
    ? timed(() =>
        load("transformer/lower.js").lowering(ts, load("analysis/index.js").analyze(ts, program), { guards: true }),
      )
    : () => (file) => file;
  const before = (context) => (file) => timed(() => lowering(context)(file));
  const after = lowers ? [new (load("transformer/host/release.js").PrintedFiles)(ts, program).collect] : [];
  const key = program.originalEmit ? "originalEmit" : "emit";
  const emit = program[key];
  program[key] = (file, write, token, onlyDeclarations) => {
    const result = emit(file, write, token, onlyDeclarations, { before: [before], after });
    console.log(milliseconds / 1e3);
    return result;
  };
  return program;
};
