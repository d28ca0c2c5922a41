// `require` must give the very object that the preset registers, or ESLint refuses a config that names both.
import plugin from "./index.js";

export = plugin;
