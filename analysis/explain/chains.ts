import type TS from "typescript";
import { forEachDescendant } from "../syntax.js";
import type { Facts } from "../types/facts.js";
import { lineageOf, structureOf, whyPlain, type Ancestor } from "../types/lineage.js";
import type { Field } from "../types/records.js";
import type { CallStep, FieldStep, Locate, Method, Part, Step } from "./model.js";

const MAX_DEPTH = 40;

/** Spells out how values are destroyed. One instance makes one tree, in which no type is expanded twice. */
export class ChainExplainer {
  private readonly expanded = new Set<TS.Type>();
  private depth = 0;

  constructor(
    private readonly facts: Facts,
    private readonly locate: Locate,
  ) {}

  chain(instance: TS.Type, isAsync: boolean): Step[] {
    const { records, vocabulary } = this.facts;
    this.expanded.add(instance);
    const lineage = lineageOf(this.facts, instance);
    const classes = lineage.flatMap(({ declaration }) =>
      declaration && records.classOf(declaration) ? declaration : [],
    );
    const invariant = classes.flatMap((owner) => this.hook(owner, "invariant")).slice(0, 1);
    const base = lineage.find(
      ({ type, declaration }) => declaration && !classes.includes(declaration) && vocabulary.disposeMethods(type),
    );
    return [
      ...invariant,
      ...classes.flatMap((owner) => this.registration(owner)).slice(0, 1),
      ...lineage.flatMap((ancestor) => this.ownSteps(ancestor, isAsync)),
      ...(base ? [this.call("base", base.declaration!, base.declaration!)] : []),
    ];
  }

  /** `file` is that of the owner, which decides the overloads that apply. */
  method(type: TS.Type, file: TS.SourceFile, isAwaited: boolean): Method | null {
    const shape = this.facts.ownable(type, file)?.shape;
    if (!shape) return null;
    const structure = structureOf(this.facts, type);
    if (structure?.kind === "union" && structure.parts.length === 1)
      return this.method(structure.parts[0]!, file, isAwaited);
    if (shape.kind === "overload") {
      const { name, async, node } = shape.overload;
      return { kind: "overload", name, async, at: this.locate(node) };
    }
    if (shape.kind === "disposable" && !shape.record && structure?.kind !== "union") {
      return { kind: shape.async && (isAwaited || !shape.sync) ? "asyncDispose" : "dispose" };
    }
    if (this.expanded.has(type) || this.depth >= MAX_DEPTH) return { kind: "repeated" };
    this.expanded.add(type);
    this.depth++;
    try {
      if (shape.kind === "disposable" && structure?.kind !== "union")
        return { kind: "chain", steps: this.chain(type, shape.async) };
      const part = (name: string, partType: TS.Type): Part => ({
        name,
        type: this.facts.typeText(partType),
        destroyedBy:
          structure?.kind !== "union" && this.facts.vocabulary.hasMark(partType, "manual")
            ? null
            : this.method(partType, file, isAwaited),
      });
      const parts = structure?.parts ?? [];
      if (structure?.kind === "union") return { kind: "union", parts: parts.map((member) => part("member", member)) };
      if (structure?.kind === "elements") {
        return {
          kind: "elements",
          parts: [part(/map|dictionary/.test(structure.of) ? "each value" : "each element", parts[0]!)],
        };
      }
      const nameOf = (index: number): string =>
        structure?.kind === "properties"
          ? structure.properties[index]!.name
          : `[${structure?.rest === index ? "..." : index}]`;
      const lastFirst = [...parts.entries()].reverse().map(([index, member]) => part(nameOf(index), member));
      return { kind: structure?.kind === "tuple" ? "elements" : "properties", parts: lastFirst };
    } finally {
      this.depth--;
    }
  }

  private ownSteps({ type, declaration }: Ancestor, isAsync: boolean): Step[] {
    if (!declaration) {
      const node = type.symbol.declarations?.[0];
      const isCompiledMixin = node?.getSourceFile().isDeclarationFile && this.facts.vocabulary.recordKind(type);
      return node && isCompiledMixin
        ? [{ kind: "compiled", class: this.facts.typeText(type), at: this.locate(node) }]
        : [];
    }
    const record = this.facts.records.classOf(declaration);
    if (!record) return [];
    if (declaration.getSourceFile().isDeclarationFile) return [this.call("compiled", declaration, declaration)];
    const fields = [...record.fields].reverse().map((field) => this.field(declaration, field, isAsync));
    return [...this.hook(declaration, "destructor"), ...fields];
  }

  private field(owner: TS.ClassLikeDeclaration, field: Field, isAsync: boolean): FieldStep {
    const { declaration, type } = field;
    const inherited = field.role === "owned" && this.facts.records.redeclared(field)?.role === "owned";
    const destroyedBy = field.role === "owned" ? this.method(type, declaration.getSourceFile(), isAsync) : null;
    const reasons = {
      owned: inherited ? "declared again from a base class, and destroyed once" : "its type is destructible",
      borrowed: "Ref, so its owner is elsewhere",
      manual: "Manual, so the class destroys it itself",
      plain: whyPlain(this.facts, type),
    };
    return {
      kind: "field",
      class: nameOfClass(this.facts, owner),
      name: declaration.name.getText(),
      type: declaration.type?.getText().replace(/\s+/g, " ") ?? this.facts.typeText(type),
      at: this.locate(declaration.name),
      role: field.role === "plain" ? "skipped" : field.role,
      reason: reasons[field.role],
      destroyedBy,
    };
  }

  private hook(owner: TS.ClassLikeDeclaration, kind: "invariant" | "destructor"): CallStep[] {
    const member = owner.members.find((candidate) => this.facts.records.specialMember(candidate) === kind);
    return member ? [this.call(kind, owner, member)] : [];
  }

  /** The calls of `onDestroy(this, …)` in a class. Those made from outside are known only at run time. */
  private registration(owner: TS.ClassLikeDeclaration): CallStep[] {
    const { ts } = this.facts.env;
    const steps: CallStep[] = [];
    forEachDescendant(ts, owner, (node) => {
      if (!ts.isCallExpression(node) || node.arguments[0]?.kind !== ts.SyntaxKind.ThisKeyword) return;
      if (this.facts.symbolOf(node.expression)?.name === "onDestroy") steps.push(this.call("onDestroy", owner, node));
    });
    return steps;
  }

  private call(kind: CallStep["kind"], owner: TS.ClassLikeDeclaration, node: TS.Node): CallStep {
    return { kind, class: nameOfClass(this.facts, owner), at: this.locate(node) };
  }
}

/** An unnamed class goes by the variable that holds it, or by the mixin function that makes it. */
export function nameOfClass({ env: { ts } }: Facts, node: TS.ClassLikeDeclaration): string {
  const named = ts.findAncestor(node, (outer) => ts.getNameOfDeclaration(outer as TS.Declaration) !== undefined);
  return (named && ts.getNameOfDeclaration(named as TS.Declaration)?.getText()) ?? "default";
}
