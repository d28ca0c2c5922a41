import path from "node:path";
import { explainFile } from "../../analysis/explain/index.js";
import { analyze } from "../../analysis/index.js";
import { Failure } from "../failure.js";
import { isFile, shown } from "../files/paths.js";
import { loadTypescript, programFor } from "./program.js";
import { render } from "./render.js";

export function explain(name: string, options: { json: boolean; project: string | undefined }): void {
  const file = path.resolve(name);
  if (!isFile(file)) throw new Failure(`There is no file ${name}. Name a TypeScript source file.`);
  const ts = loadTypescript(path.dirname(file));
  const { program, source } = programFor(ts, file, options.project);

  // An import that does not resolve makes its types `any`, and then a field looks as if it had nothing to destroy.
  const [error] = [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)];
  if (error) {
    const line = source.getLineAndCharacterOfPosition(error.start ?? 0).line + 1;
    const text = ts.flattenDiagnosticMessageText(error.messageText, "\n").split("\n")[0];
    console.error(
      `ts-dtor: This may be incomplete, because the file does not compile. ${shown(file)}:${line}: ${text}`,
    );
  }
  const explanation = explainFile(analyze(ts, program), source, shown);
  console.log(options.json ? JSON.stringify(explanation, null, 2) : render(explanation));
}
