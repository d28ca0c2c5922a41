// CommonJS in both builds of the package, since only one of them could say `import.meta`.
import path from "node:path";
import { pathToFileURL } from "node:url";

export const HOOKS_URL = pathToFileURL(path.join(__dirname, "hooks.js")).href;
