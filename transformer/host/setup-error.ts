/** A fault in how a project is set up. Its message says everything, so it carries no stack trace. */
export class SetupError extends Error {
  constructor(problem: string) {
    super(`ts-dtor: ${problem}`);
    this.stack = this.message;
  }
}
