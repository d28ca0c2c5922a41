// What `require("ts-dtor/transformer")` returns: the function itself, with the members that ts-jest looks for.
import { cacheVersion, jestTransformer } from "./host/jest.js";
import dtor from "./index.js";

Object.defineProperties(dtor, {
  default: { value: dtor },
  name: { value: "ts-dtor", enumerable: true },
  version: { get: cacheVersion, enumerable: true },
  factory: { value: jestTransformer, enumerable: true },
});

export = dtor as typeof dtor & { default: typeof dtor };
