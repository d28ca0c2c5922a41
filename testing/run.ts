// Runs a compiled fixture in a temporary mirror of its project, so that its imports resolve as they
// would in place and the project itself is not written to.
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import { tmpdir } from "node:os";
import path from "node:path";
import { pathToFileURL } from "node:url";
import { ancestors, relativize } from "./paths.js";

interface Outcome {
  output: string;
  stderr: string;
  exitCode: number | null;
}

function link(original: string, mirrored: string): void {
  const stats = fs.statSync(original, { throwIfNoEntry: false });
  if (!stats || fs.lstatSync(mirrored, { throwIfNoEntry: false })) return;
  // Windows lets everyone link folders, but not files.
  if (process.platform === "win32" && stats.isFile()) fs.copyFileSync(original, mirrored);
  else fs.symlinkSync(original, mirrored, "junction");
}

function mirror(files: ReadonlyMap<string, string>, inMirror: (file: string) => string): void {
  for (const [file, text] of files) {
    fs.mkdirSync(path.dirname(inMirror(file)), { recursive: true });
    fs.writeFileSync(inMirror(file), text);
  }
  const isPackage = (folder: string): boolean => {
    const manifest = path.join(folder, "package.json");
    return files.has(manifest) || fs.existsSync(manifest);
  };
  for (const folder of new Set([...files.keys()].flatMap((file) => ancestors(path.dirname(file))))) {
    const whole = ancestors(folder).some(isPackage) && fs.existsSync(folder);
    for (const name of whole ? fs.readdirSync(folder) : ["node_modules"]) {
      link(path.join(folder, name), inMirror(path.join(folder, name)));
    }
  }
}

/** Drops what depends on the version of Node or of a package from a report of an error. */
function withoutForeignFrames(stderr: string, root: string): string {
  const isOurs = (line: string): boolean => line.includes(root) || line.includes(pathToFileURL(root).href);
  return stderr
    .replace(/^\n?\S.*:\d+\n.*\n[ \t]*\^+\n\n?/gm, "")
    .replace(/\n +at (?:.*:\d+:\d+\)?|.*\((?:<anonymous>|index \d+)\))(?=(?: \{|,)?$)/gm, (line) =>
      isOurs(line) ? line : "",
    )
    .replace(/\nNode\.js v[\d.]+\n$/, "")
    .replace(/^\(node:\d+\)/gm, "(node)");
}

export function run(main: string, files: ReadonlyMap<string, string>, timeout: number): Outcome {
  const root = fs.realpathSync(fs.mkdtempSync(path.join(tmpdir(), "ts-dtor-fixture-")));
  const inMirror = (file: string): string => path.join(root, path.relative(path.parse(file).root, file));
  const portable = (text: string): string => {
    for (const folder of [inMirror(path.dirname(main)), path.dirname(main)]) {
      text = relativize(text, folder, (prefix) => pathToFileURL(prefix).href);
      text = relativize(text, folder, (prefix) => prefix);
    }
    return text;
  };
  try {
    mirror(files, inMirror);
    const { stdout, stderr, status, error } = spawnSync(process.execPath, ["--enable-source-maps", inMirror(main)], {
      cwd: inMirror(path.dirname(main)),
      env: { ...process.env, FORCE_COLOR: "0" },
      encoding: "utf8",
      maxBuffer: 1 << 28,
      killSignal: "SIGKILL",
      timeout,
    });
    if ((error as NodeJS.ErrnoException | undefined)?.code === "ETIMEDOUT") {
      throw new Error(
        `${path.basename(main)} was still running after ${timeout} ms. Close what keeps it alive, or raise ` +
          `the "timeout" option. It had printed:\n${portable(stdout + stderr)}`,
      );
    }
    if (error) throw error;
    return { output: portable(stdout), stderr: portable(withoutForeignFrames(stderr, root)), exitCode: status };
  } finally {
    fs.rmSync(root, { recursive: true, force: true });
  }
}
