export { compileFixture, type FixtureOptions, type FixtureResult } from "./fixture.js";
