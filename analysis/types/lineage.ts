// The classes that an instance is made of, and the parts of a container, for `ts-dtor explain`.
import type TS from "typescript";
import { constrained, intersectionParts, namedType } from "./env.js";
import type { Facts } from "./facts.js";
import { alternatives, containerStructure, type Structure } from "./structure.js";

export interface Ancestor {
  type: TS.Type;
  /** Absent for a mixin that is known from a declaration file, which describes it as an object type. */
  declaration: TS.ClassLikeDeclaration | undefined;
}

/** From the most derived class to the base, mixins included, without the library's own base classes. */
export function lineageOf(facts: Facts, instance: TS.Type): Ancestor[] {
  const { env } = facts;
  const found = new Map<TS.Symbol, Ancestor>();
  const visit = (type: TS.Type): void => {
    for (const part of intersectionParts(constrained(env, type))) {
      const { symbol } = part;
      if (!symbol || symbol.members?.has("~record" as TS.__String)) continue;
      const declaration = symbol.declarations?.find(env.ts.isClassLike);
      // A mixin's base shows first as the constraint of its parameter, and again in its real place.
      found.delete(symbol);
      found.set(symbol, { type: part, declaration });
      const named = namedType(env, part);
      if (named) env.checker.getBaseTypes(named).forEach(visit);
    }
  };
  visit(instance);
  return [...found.values()];
}

export function structureOf({ env, vocabulary }: Facts, type: TS.Type): Structure | undefined {
  return alternatives(env, type) ?? containerStructure(env, vocabulary, type);
}

/** Why a type has nothing to destroy. */
export function whyPlain({ env }: Facts, type: TS.Type): string {
  const { ts } = env;
  const present = type.flags & ts.TypeFlags.Unknown ? type : type.isUnion() ? type.getNonNullableType() : type;
  if (present.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown)) return "its type does not say how to destroy it";
  if (present.flags & ts.TypeFlags.TypeParameter) return "the type parameter has no destructible constraint";
  if (present.symbol?.name === "Promise") return "a promise is never destroyed, nor is its value";
  if (present.symbol?.flags & ts.SymbolFlags.Class)
    return "its class is no record, and has no dispose method or overload";
  return "nothing to destroy";
}
