// A program, started by probeEslint(). It answers on descriptor 3, as a config may print what it likes.
import fs from "node:fs";
import { createRequire } from "node:module";
import { messageOf } from "../failure.js";

export interface FileSetup {
  file: string;
  /** False if the config ignores the file, or has nothing for it. */
  isLinted: boolean;
  hasRules: boolean;
  hasTypes: boolean;
}

interface Calculated {
  rules?: Record<string, unknown>;
  languageOptions?: { parserOptions?: Record<string, unknown> };
}

interface Module {
  ESLint: new (options: object) => { calculateConfigForFile(file: string): Promise<Calculated | undefined> };
}

async function setupsOf(config: string, files: string[]): Promise<FileSetup[]> {
  const { ESLint } = createRequire(config)("eslint") as Module;
  const eslint = new ESLint({ overrideConfigFile: config });
  const setups: FileSetup[] = [];
  for (const file of files) {
    const calculated = await eslint.calculateConfigForFile(file);
    const { project, projectService, programs } = calculated?.languageOptions?.parserOptions ?? {};
    setups.push({
      file,
      isLinted: calculated !== undefined,
      hasRules: Object.keys(calculated?.rules ?? {}).some((rule) => rule.startsWith("dtor/")),
      hasTypes: Boolean(project || projectService || programs),
    });
  }
  return setups;
}

const [config, ...files] = process.argv.slice(2);
const answer = await setupsOf(config!, files).then(
  (setups) => ({ setups }),
  (error: unknown) => ({ error: messageOf(error).split("\n")[0] }),
);
fs.writeSync(3, JSON.stringify(answer));
process.exit();
