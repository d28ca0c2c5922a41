// What the types of an expression say about whether it allocates.
import type TS from "typescript";
import { constrained, intersectionParts, presentParts } from "./env.js";
import type { Facts } from "./facts.js";

export function isString({ env }: Facts, type: TS.Type): boolean {
  return presentParts(env, constrained(env, type))
    .flatMap(intersectionParts)
    .some((part) => part.flags & env.ts.TypeFlags.StringLike);
}

/** Whether a function is declared to give a string or an object, and not one of its inputs. */
export function makesResult(facts: Facts, declaration: TS.SignatureDeclaration): boolean {
  const { TypeFlags } = facts.env.ts;
  const result = facts.calls.declaredResult(declaration, false);
  return presentParts(facts.env, result ?? facts.env.checker.getNeverType()).some(
    (part) => part.flags & (TypeFlags.Object | TypeFlags.String),
  );
}
