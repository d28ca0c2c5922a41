// A whole `tspc` run at ten times the usual size, against the usual size.
import fs from "node:fs";
import path from "node:path";
import { ENDLESS, SHAPES } from "../harness/generated.mjs";
import { compare, inProject, ratio, TSPC, verdict } from "../harness/projects.mjs";

const LIMIT = 12;

const build = (how, files) =>
  inProject({ files }, (folder) => {
    const [run] = compare({ ...how, rounds: 1 }, [[TSPC]], folder);
    if (run.status !== 0) throw new Error(run.printed);
    const out = path.join(folder, "out");
    return {
      ...run,
      kilobytes: fs.readdirSync(out).reduce((sum, name) => sum + fs.statSync(path.join(out, name)).size, 0) / 1e3,
    };
  });

const growing = SHAPES.map(([name, size, generate]) => ({
  name: `${size.toLocaleString("en")} ${name}`,
  async measure(how) {
    const [usual, large] = [await build(how, generate(size / 10)), await build(how, generate(size))];
    return verdict(
      ratio("time", large.seconds, usual.seconds, "s", LIMIT),
      ratio("memory", large.megabytes, usual.megabytes, "MB", LIMIT),
      ratio("output", large.kilobytes, usual.kilobytes, "kB", LIMIT),
    );
  },
}));

const pastTheLimits = {
  name: "types that expand without end, with a heap of 512 MB",
  measure: (how) =>
    inProject({ files: ENDLESS }, (folder) => {
      const [{ seconds, printed }] = compare({ ...how, rounds: 1 }, [["--max-old-space-size=512", TSPC]], folder);
      const errors = printed.match(/expands without end/g)?.length ?? 0;
      const met = errors === 2 && seconds < 30;
      return {
        met,
        lines: [`${errors} of 2 reported in ${seconds.toFixed(1)} s (at most 30: ${met ? "met" : "MISSED"})`],
      };
    }),
};

export default [...growing, pastTheLimits];
