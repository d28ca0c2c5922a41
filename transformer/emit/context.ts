// The state of lowering one file.
import type TS from "typescript";
import { lazy } from "../../analysis/memo.js";
import type { Binding, Plan } from "../../analysis/plan/plan.js";
import { Builder } from "./builder.js";
import { Drops } from "./drops.js";
import { Imports, isEsmOutput, type RuntimeName } from "./imports.js";
import type { LocalHelper } from "./local-helpers.js";
import { Names } from "./names.js";
import type { Holder } from "./full-expressions.js";
import type { Scope } from "./scope.js";

/** A function, or other code with variables of its own. */
export class Frame {
  readonly variables: string[] = [];
  /** Holds what a `return` gives while the scopes around it are left. */
  returned: { variable: string; timing: Timing } | undefined;
  /** How many `return`s have stored to it so far. */
  returns = 0;
}

/** How a destruction runs: "started" is async where nothing can be awaited. */
export type Timing = "sync" | "awaited" | "started";

/** Where the code being visited is. A parameter's or a field's initializer has no frame. */
export interface Position {
  frame: Frame | undefined;
  /** The innermost block. */
  scope: Scope | undefined;
  /** The full expression. */
  holder: Holder | undefined;
}

/** The variables that own a binding's value. Moving the value clears them. */
export interface BindingSlot {
  value: string;
  method?: string;
}

export class Context implements Position {
  readonly factory: TS.NodeFactory;
  readonly b: Builder;
  readonly names: Names;
  readonly imports: Imports;
  readonly drops: Drops;
  frame: Frame | undefined;
  scope: Scope | undefined;
  holder: Holder | undefined;
  private readonly slots = new Map<Binding, BindingSlot>();

  constructor(
    readonly ts: typeof TS,
    readonly transformation: TS.TransformationContext,
    readonly file: TS.SourceFile,
    readonly plan: Plan,
    readonly guards: boolean,
    private readonly dispatch: (cx: Context, node: TS.Node) => TS.VisitResult<TS.Node>,
  ) {
    this.factory = transformation.factory;
    this.b = new Builder(ts, this.factory);
    this.names = new Names(ts, file);
    this.imports = new Imports(
      ts,
      this.factory,
      this.b,
      this.names,
      isEsmOutput(ts, file, transformation.getCompilerOptions()),
    );
    this.drops = new Drops(this);
  }

  readonly visit = (node: TS.Node): TS.VisitResult<TS.Node> => this.dispatch(this, node);

  expression(node: TS.Expression): TS.Expression {
    return this.visit(node) as TS.Expression;
  }

  statements(node: TS.Statement): TS.Statement[] {
    const lowered = this.visit(node);
    return (Array.isArray(lowered) ? lowered : [lowered]) as TS.Statement[];
  }

  children<T extends TS.Node>(node: T, visitor: TS.Visitor = this.visit): T {
    return this.ts.visitEachChild(node, visitor, this.transformation);
  }

  at<T>(position: Partial<Position>, action: () => T): T {
    const { frame, scope, holder } = this;
    if ("frame" in position) this.frame = position.frame;
    if ("scope" in position) this.scope = position.scope;
    if ("holder" in position) this.holder = position.holder;
    try {
      return action();
    } finally {
      this.frame = frame;
      this.scope = scope;
      this.holder = holder;
    }
  }

  /** Lowers the body of a function, and declares the variables that it came to need. */
  inFrame(body: () => TS.Statement[]): TS.Statement[] {
    const frame = new Frame();
    const statements = this.at({ frame, scope: undefined, holder: undefined }, body);
    // `var`, because hoisted functions of a module may run before its first statement.
    return [...this.b.declare("var", ...frame.variables.map((name): [string] => [name])), ...statements];
  }

  /** A new variable of the current function. */
  variable(hint: string): string {
    const name = this.names.unique(`${hint}$`);
    this.frame!.variables.push(name);
    return name;
  }

  slotOf(binding: Binding): BindingSlot {
    if (!this.slots.has(binding)) {
      const name = binding.declaration.name.getText().replace(/\W/g, "_");
      const value = this.names.unique(`${name}$`);
      this.slots.set(
        binding,
        binding.kind === "standard" ? { value, method: this.names.unique(`${name}$dispose`) } : { value },
      );
    }
    return this.slots.get(binding)!;
  }

  /** The name of every generated `catch` variable. */
  readonly error = lazy((): string => this.names.unique("error$"));

  runtime(name: RuntimeName): string {
    return this.imports.runtime(name);
  }

  /** A function that is written into the file, unless that imports the runtime anyway. */
  helper(name: RuntimeName & LocalHelper): string {
    const { plan } = this;
    return plan.records.size + plan.intrinsics.size > 0 ? this.runtime(name) : this.imports.helper(name);
  }

  /** `failure = __fail(error, failure)` */
  recordFailure(failure: string): { error: string; body: TS.Statement } {
    const { b } = this;
    return { error: this.error(), body: b.do(b.assign(failure, b.call(this.helper("fail"), this.error(), failure))) };
  }

  global(name: string): TS.Expression {
    const [first, second] = this.names.global(name);
    return second ? this.b.member(first!, second) : this.b.value(first!);
  }

  symbol(name: "dispose" | "asyncDispose"): TS.Expression {
    return this.b.member(this.global("Symbol"), name);
  }
}
