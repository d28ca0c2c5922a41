// Chooses between the dispose method and the overloads of a type.
import type TS from "typescript";
import { where } from "../finding.js";
import type { Overload, Problem, Shape } from "../shape.js";
import { intersectionParts, isBuiltIn, type Env } from "./env.js";
import type { Overloads } from "./overloads.js";
import type { Vocabulary } from "./vocabulary.js";

export interface Leaf {
  shape: Shape;
  problem?: Problem | undefined;
}

export const describeOverload = (overload: Overload, from: TS.Node): string =>
  `'${overload.name}' (${where(overload.node, from)})`;

export class Leaves {
  constructor(
    private readonly env: Env,
    private readonly vocabulary: Vocabulary,
    private readonly overloads: Overloads,
  ) {}

  /** How a type that is no union is destroyed as a whole, where the `visible` overloads apply. */
  of(type: TS.Type, visible: ReadonlySet<Overload>): Leaf | undefined {
    const matching = this.overloads.all().filter((overload) => this.overloads.matches(overload, type));
    const methods = this.vocabulary.disposeMethods(type);
    if (!methods) return matching.length > 0 ? this.byOverload(type, matching, visible) : undefined;
    const record = this.vocabulary.recordKind(type);
    const shape: Shape = {
      kind: "disposable",
      sync: record ? record === "sync" : methods.sync !== undefined,
      async: methods.async !== undefined,
      record: record !== undefined,
    };
    if (this.withoutAddedDispose(type)) return { shape };
    const rival = matching.find(
      (overload) => !overload.open && visible.has(overload) && !this.isReportedAtDeclaration(overload, type),
    );
    return { shape, problem: rival && this.rivalsMethod(type, rival, record !== undefined) };
  }

  /** For the `T & Disposable` that `own` returns, the parts of `T`. */
  withoutAddedDispose(type: TS.Type): TS.Type[] | undefined {
    const parts = intersectionParts(type).filter((part) => !this.vocabulary.markOf(part));
    const rest = parts.filter((part) => !(part.symbol?.name === "Disposable" && isBuiltIn(this.env, part.symbol)));
    return rest.length > 0 && rest.length < parts.length ? rest : undefined;
  }

  private isReportedAtDeclaration(overload: Overload, type: TS.Type): boolean {
    if (!overload.call) return false;
    const declaredBeside = type.symbol?.valueDeclaration?.getSourceFile() === overload.node.getSourceFile();
    return (
      this.vocabulary.disposeMethods(this.overloads.typeOf(overload)) !== undefined ||
      (declaredBeside && this.overloads.typeOf(overload).isClassOrInterface())
    );
  }

  private rivalsMethod(type: TS.Type, overload: Overload, isRecord: boolean): Problem {
    return {
      rule: "no-overlapping-destroy",
      message: (owner) =>
        `'${this.env.checker.typeToString(type)}' is destroyed by ${isRecord ? "its chain" : "its dispose method"}, ` +
        `and the final overload ${describeOverload(overload, owner)} matches it too. ` +
        `Narrow that overload's type, or declare it { open: true }.`,
    };
  }

  private byOverload(type: TS.Type, matching: Overload[], visible: ReadonlySet<Overload>): Leaf {
    const { overloads, env } = this;
    const best = matching.filter((overload) => !matching.some((other) => overloads.replaces(other, overload)));
    const [chosen, ...others] = best.filter((overload) => visible.has(overload));
    const overload = chosen ?? best[0] ?? matching[0]!;
    const shape: Shape = { kind: "overload", overload };
    if (!chosen) {
      const message = (owner: TS.Node): string =>
        `'${env.checker.typeToString(type)}' is destroyed by the overload ${describeOverload(overload, owner)}, ` +
        `which this file does not import. Import its module, or write Ref<…> if the value is borrowed.`;
      return { shape, problem: { rule: "no-invalid-destroy", message, missingImport: overload } };
    }
    // Where one type includes the other, the later declaration is reported, unless both come from libraries.
    const rival = others.find(
      (other) => !other.call || !(overloads.includes(other, chosen) || overloads.includes(chosen, other)),
    );
    const message = (owner: TS.Node): string =>
      `'${env.checker.typeToString(type)}' matches two overloads, ${describeOverload(chosen, owner)} and ` +
      `${describeOverload(rival!, owner)}. Narrow one of their types, or hold the value as a type that only one matches.`;
    return { shape, problem: rival && { rule: "no-overlapping-destroy", message } };
  }
}
