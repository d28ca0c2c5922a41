// What simulating a record's methods needs to know: which code a call runs, and which values a type allows.
import type TS from "typescript";
import { memo } from "../memo.js";
import { constrained, intersectionParts, isNullish, namedType, presentParts, unionParts } from "./env.js";
import type { Facts } from "./facts.js";

export type Constant = string | number | boolean | null | undefined;

/** Some constants, and whether any object, any number and any string is possible too. */
export interface Domain {
  constants: readonly Constant[];
  object: boolean;
  number: boolean;
  string: boolean;
}

/** What a type guard or an assertion function says about one of its arguments. */
export interface Predicate {
  index: number;
  asserts: boolean;
  /** "truthy" is `asserts value`. "present" is a type without `null` and `undefined`, "absent" one of nothing else. */
  says: "truthy" | "present" | "absent" | undefined;
  /** The guard asks nothing more than that, so a failed one tells as much as a passed one. */
  exact: boolean;
}

export class Members {
  constructor(private readonly facts: Facts) {}

  private readonly domainOf = memo((type: TS.Type): Domain => {
    const { ts, checker } = this.facts.env;
    const flags = ts.TypeFlags;
    const domain = { constants: [] as Constant[], object: false, number: false, string: false };
    for (const member of unionParts(constrained(this.facts.env, type))) {
      const part = intersectionParts(member).find((one) => !(one.flags & flags.Object)) ?? member;
      if (part.isStringLiteral() || part.isNumberLiteral()) domain.constants.push(part.value);
      else if (part.flags & flags.BooleanLiteral) domain.constants.push(checker.typeToString(part) === "true");
      else if (part.flags & flags.Null) domain.constants.push(null);
      else if (part.flags & flags.VoidLike) domain.constants.push(undefined);
      else if (part.flags & (flags.NumberLike | flags.BigIntLike)) domain.number = true;
      else if (part.flags & flags.StringLike) domain.string = true;
      else if (part.flags & (flags.Object | flags.Intersection | flags.NonPrimitive)) domain.object = true;
      else return { constants: [undefined, null, true, false], object: true, number: true, string: true };
    }
    return domain;
  });

  domainAt(node: TS.Node): Domain {
    return this.domainOf(this.facts.typeOf(node));
  }

  /** The values that a place can hold, whatever the checker has narrowed it to here. */
  readonly declaredDomain = memo((place: TS.Expression): Domain => this.domainOf(this.facts.declaredTypeOf(place)));

  domainOfSymbol(symbol: TS.Symbol): Domain {
    return this.domainOf(this.facts.env.checker.getTypeOfSymbol(symbol));
  }

  /** A class and those of its bases that are declared as classes, most derived first. */
  readonly lineage = memo((node: TS.ClassLikeDeclaration): TS.ClassLikeDeclaration[] => {
    const { env } = this.facts;
    const found = new Set<TS.ClassLikeDeclaration>();
    const visit = (type: TS.Type): void => {
      for (const part of intersectionParts(constrained(env, type))) {
        const named = namedType(env, part);
        const declaration = named?.symbol?.declarations?.find(env.ts.isClassLike);
        if (!declaration || found.has(declaration)) continue;
        found.add(declaration);
        env.checker.getBaseTypes(named!).forEach(visit);
      }
    };
    visit(this.facts.records.instanceType(node));
    return [...found];
  });

  private readonly properties = memo((record: TS.ClassLikeDeclaration): Map<TS.__String, TS.Symbol> => {
    const properties = this.facts.records.instanceType(record).getProperties();
    return new Map(properties.map((property) => [property.escapedName, property]));
  });

  /** The declarations of the member that `this.name` is for an instance of `record`, which may override it. */
  dispatch(record: TS.ClassLikeDeclaration, symbol: TS.Symbol | undefined): readonly TS.Declaration[] {
    return (symbol && (this.properties(record).get(symbol.escapedName) ?? symbol).declarations) ?? [];
  }

  /** The declarations of all instance members, without those that are overridden. */
  visibleMembers(record: TS.ClassLikeDeclaration): TS.Declaration[] {
    return [...this.properties(record).values()].flatMap((property) => property.declarations ?? []);
  }

  /** The property that a destructuring pattern reads. */
  propertyOf(element: TS.BindingElement, key: string): TS.Symbol | undefined {
    return this.facts.env.checker.getApparentType(this.facts.typeOf(element.parent)).getProperty(key);
  }

  /** Whether `instanceof` holds for every value of the place but `null` and `undefined`. */
  isInstance(place: TS.Expression, constructor: TS.Expression): boolean {
    const symbol = this.facts.symbolOf(constructor);
    return presentParts(this.facts.env, this.facts.declaredTypeOf(place)).every(
      (part) => symbol && intersectionParts(part).some((one) => one.symbol === symbol),
    );
  }

  neverReturns(call: TS.CallExpression): boolean {
    const result = this.facts.calls.signatureOf(call)?.getReturnType();
    return result !== undefined && (result.flags & this.facts.env.ts.TypeFlags.Never) !== 0;
  }

  predicateOf(call: TS.CallExpression): Predicate | undefined {
    const { env, calls } = this.facts;
    const signature = calls.signatureOf(call);
    const predicate = signature && env.checker.getTypePredicateOfSignature(signature);
    const argument = call.arguments[predicate?.parameterIndex ?? -1];
    if (!predicate || !argument) return undefined;
    const { type, kind, parameterIndex } = predicate;
    const found = { index: parameterIndex!, asserts: kind === env.ts.TypePredicateKind.AssertsIdentifier };
    if (!type) return { ...found, says: "truthy", exact: false };
    const mayBeAbsent = this.domainOf(type).constants.some((value) => value == null);
    const says = presentParts(env, type).length === 0 ? "absent" : mayBeAbsent ? undefined : "present";
    const own = unionParts(this.facts.declaredTypeOf(argument));
    const covered = own.filter((part) => isNullish(env, part) === (says === "absent"));
    return { ...found, says, exact: covered.every((part) => env.checker.isTypeAssignableTo(part, type)) };
  }
}
