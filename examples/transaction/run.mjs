import { runExample } from "../steps.mjs";

runExample("transaction");
