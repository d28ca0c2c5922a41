export { warnOnLeaks } from "./collected.js";
export { compileFixture, type FixtureOptions, type FixtureResult } from "./fixture.js";
export { detectLeaks } from "./leaks.js";
