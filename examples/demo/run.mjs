import { runExample } from "../steps.mjs";

runExample("demo");
