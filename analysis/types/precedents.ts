// What the program's own `using` declarations show about functions whose bodies do not say.
import type TS from "typescript";
import { lazy, memo } from "../memo.js";
import { forEachDescendant, usingKind, withoutAwait } from "../syntax.js";
import { presentParts } from "./env.js";
import type { Facts } from "./facts.js";
import type { Hierarchy } from "./hierarchy.js";

export class Precedents {
  constructor(
    private readonly facts: Facts,
    private readonly hierarchy: Hierarchy,
  ) {}

  private readonly declarations = lazy((): TS.VariableDeclaration[] => {
    const { ts } = this.facts.env;
    const found: TS.VariableDeclaration[] = [];
    for (const file of this.hierarchy.sourceFiles().filter(({ text }) => /\busing [\w$]+(:| =)/.test(text))) {
      forEachDescendant(ts, file, (node) => {
        if (ts.isVariableDeclaration(node) && usingKind(ts, node.parent)) found.push(node);
      });
    }
    return found;
  });

  /** The functions of this name whose result a `using` holds. */
  readonly giving = memo((name: string): Set<TS.Node | undefined> => {
    const { ts } = this.facts.env;
    const values = this.declarations().flatMap(({ initializer }) => (initializer ? withoutAwait(ts, initializer) : []));
    const named = values.filter(ts.isCallExpression).filter((call) => call.expression.getText().endsWith(name));
    return new Set(named.map((call) => this.facts.calls.declarationOf(call)));
  });

  private readonly scopedClasses = lazy((): Set<TS.Node> => {
    const types = this.declarations().flatMap(({ name }) => presentParts(this.facts.env, this.facts.typeOf(name)));
    return new Set(types.flatMap((type) => this.hierarchy.classesOf(type)));
  });

  /** Whether the program holds instances of these classes in `using` variables, as it does handles and not services. */
  isScoped(types: TS.Type[]): boolean {
    const classes = types.flatMap((type) => this.hierarchy.classesOf(type));
    return classes.length > 0 && classes.every((node) => this.scopedClasses().has(node));
  }

  /** The arguments that name a `using` variable. */
  private readonly scopedArguments = lazy((): TS.Identifier[] => {
    const { ts } = this.facts.env;
    const found: TS.Identifier[] = [];
    const blocks = new Map<TS.Node, Set<string>>();
    for (const { name, parent } of this.declarations()) {
      const block = parent.parent.parent;
      blocks.set(block, (blocks.get(block) ?? new Set<string>()).add(name.getText()));
    }
    for (const [block, names] of blocks) {
      forEachDescendant(ts, block, (node) => {
        if (ts.isIdentifier(node) && names.has(node.text) && ts.isCallExpression(node.parent)) found.push(node);
        return !ts.isFunctionLike(node);
      });
    }
    return found;
  });

  /** The parameters, of functions of this name, that are passed a `using` variable and so cannot take it. */
  readonly borrowing = memo((name: string): Set<TS.Node> => {
    const parameters = this.scopedArguments().flatMap((argument) => {
      const call = argument.parent as TS.CallExpression;
      if (call.expression === argument || !call.expression.getText().endsWith(name)) return [];
      const signature = this.facts.calls.declarationOf(call);
      const index = call.arguments.indexOf(argument);
      return (signature ? this.hierarchy.bodiesOf(signature) : []).flatMap(({ parameters }) => {
        const named = parameters.filter((parameter) => parameter.name.getText() !== "this");
        return named[index] ?? named.filter((parameter) => parameter.dotDotDotToken);
      });
    });
    return new Set(parameters);
  });
}
