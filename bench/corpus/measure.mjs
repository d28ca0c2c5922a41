// Measures the ownership checker on real code: `npm run measure -- [--seed N] [--mutants N|all] [--verbose]`.
// docs/accuracy.md explains the figures.
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { parseArgs } from "node:util";
import fc from "fast-check";
import ts from "typescript";
import { analyze } from "../../dist/esm/analysis/index.js";
import { lowering } from "../../dist/esm/transformer/lower.js";
import { corpora, programs } from "./corpora.mjs";
import { mutantsOf } from "./mutants.mjs";

const here = (name) => fileURLToPath(new URL(name, import.meta.url));
const labels = JSON.parse(fs.readFileSync(here("labels.json"), "utf8"));
const problems = [];

function options() {
  const { values } = parseArgs({
    options: {
      seed: { type: "string", default: "1" },
      mutants: { type: "string", default: "200" },
      verbose: { type: "boolean" },
    },
  });
  if (!/^\d+$/.test(values.seed) || !/^(\d+|all)$/.test(values.mutants)) {
    console.error("--seed takes a whole number, and --mutants a whole number or 'all'.");
    process.exit(2);
  }
  return {
    seed: Number(values.seed),
    count: values.mutants === "all" ? Infinity : Number(values.mutants),
    verbose: values.verbose,
  };
}

const nameIn = (corpus, fileName) => `${corpus.name}/${path.relative(corpus.root, fileName).replaceAll(path.sep, "/")}`;
const percent = (part, whole) => `${part} of ${whole}${whole ? ` (${((100 * part) / whole).toFixed(1)}%)` : ""}`;

function findingsIn(analysis, file) {
  return analysis.findings(file).map(({ node, span, rule, message }) => {
    const { line } = file.getLineAndCharacterOfPosition(span?.start ?? node.getStart());
    return { line: line + 1, rule, message };
  });
}

/** The runtime is added to the program, as an import of it would be, so that the compiler cannot skip its checks. */
function compile(corpus) {
  const program = programs({ ...corpus, files: [...corpus.files, here("../../dist/esm/runtime/index.d.ts")] })();
  const analysis = analyze(ts, program);
  const before = [lowering(ts, analysis, { guards: true })];
  let emitted = 0;
  const check = (name, text) => {
    emitted++;
    const output = ts.createSourceFile(name, text, ts.ScriptTarget.ES2022);
    if (output.parseDiagnostics.length > 0) problems.push(`${name} was emitted with a syntax error`);
  };
  for (const file of corpus.files.map((name) => program.getSourceFile(name))) {
    for (const { message } of analysis.compileErrors(file))
      problems.push(`compile error in ${nameIn(corpus, file.fileName)}: ${message}`);
    program.emit(file, check, undefined, false, { before });
  }
  console.log(`${corpus.name}: ${emitted} files compiled with the transformer`);
}

function lint(corpus, program) {
  const analysis = analyze(ts, program, corpus.settings);
  return corpus.files.flatMap((name) => {
    const file = program.getSourceFile(name);
    const findings = findingsIn(analysis, file);
    // The package's own linter is told to keep quiet about the line after such a comment.
    const lines = file.text.split("\n");
    for (const { line } of findings) {
      if (/eslint-disable-next-line.*use-using/.test(lines[line - 2]))
        problems.push(`${nameIn(corpus, name)}:${line} is marked as correct`);
    }
    return findings.map((finding) => ({ ...finding, file: nameIn(corpus, name) }));
  });
}

function reportPrecision(findings) {
  const verdicts = findings.map((finding) => {
    const label = labels.find((entry) => keyOf(entry) === keyOf(finding));
    if (!label) problems.push(`no label for ${keyOf(finding)}: ${finding.message}`);
    return label?.verdict;
  });
  for (const label of labels) {
    if (!findings.some((finding) => keyOf(finding) === keyOf(label)))
      problems.push(`no finding for the label ${keyOf(label)}`);
  }
  const count = (...wanted) => verdicts.filter((verdict) => wanted.includes(verdict)).length;
  console.log(`precision: ${percent(count("leak", "harmless"), findings.length)} are cleanups that are really missing`);
  console.log(`  ${count("leak")} leak, ${count("harmless")} harmless, ${count("false")} false (model-labelled)`);
}

const keyOf = ({ file, line, rule }) => `${file}:${line} ${rule}`;

/** Where a mutant gets a finding, by rule and line, that the package did not have: in its "own" file, or in "another". */
function whereCaught({ corpus, build, known, ...mutant }) {
  const program = build(mutant);
  const analysis = analyze(ts, program, corpus.settings);
  const hasNews = (name) =>
    findingsIn(analysis, program.getSourceFile(name)).some(
      (finding) => !known.has(keyOf({ ...finding, file: nameIn(corpus, name) })),
    );
  return hasNews(mutant.fileName) ? "own" : corpus.files.some(hasNews) ? "another" : undefined;
}

function reportRecall(population, { seed, count, verbose }) {
  const size = Math.min(count, population.length);
  const [drawn] = fc.sample(fc.subarray(population, { minLength: size, maxLength: size }), {
    seed,
    numRuns: 1,
    unbiased: true,
  });
  const places = new Map(drawn.map((mutant) => [mutant, whereCaught(mutant)]));
  const share = (mutants) => percent(mutants.filter((mutant) => places.get(mutant)).length, mutants.length);
  console.log(`recall: ${share(drawn)}, drawn from ${population.length} mutants with seed ${seed}`);
  console.log(`  only in another file: ${drawn.filter((mutant) => places.get(mutant) === "another").length}`);
  for (const [group, groupOf] of Object.entries({ by: ({ kind }) => kind, in: ({ corpus }) => corpus.name })) {
    for (const name of new Set(drawn.map(groupOf)))
      console.log(`  ${group} ${name}: ${share(drawn.filter((mutant) => groupOf(mutant) === name))}`);
  }
  for (const mutant of verbose ? drawn : []) {
    const place = places.get(mutant);
    if (place !== "own")
      console.log(
        `${place ? "elsewhere" : "missed"}: ${mutant.kind} at ${nameIn(mutant.corpus, mutant.fileName)}:${mutant.line}`,
      );
  }
}

const chosen = options();
const findings = [];
const population = [];
for (const corpus of corpora()) {
  compile(corpus);
  const build = programs(corpus);
  const program = build();
  const found = lint(corpus, program);
  const known = new Set(found.map(keyOf));
  findings.push(...found);
  population.push(
    ...corpus.files
      .flatMap((name) => mutantsOf(program.getSourceFile(name)))
      .map((mutant) => ({ ...mutant, corpus, build, known })),
  );
}
reportPrecision(findings);
if (chosen.count > 0) reportRecall(population, chosen);
for (const problem of problems) console.error(problem);
process.exitCode = problems.length > 0 ? 1 : 0;
