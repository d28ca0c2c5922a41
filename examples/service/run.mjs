import { runExample } from "../steps.mjs";

runExample("service");
