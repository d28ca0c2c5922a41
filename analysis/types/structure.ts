// Looks one level into a type: is it a leaf that is destroyed, or a container of other types?
import type TS from "typescript";
import { constrained, intersectionParts, isBuiltIn, isGeneric, namedType, presentParts, type Env } from "./env.js";
import type { Vocabulary } from "./vocabulary.js";

export type Structure =
  | { kind: "union"; parts: TS.Type[] }
  | { kind: "elements"; of: "array" | "set" | "map" | "dictionary"; parts: [TS.Type] }
  | { kind: "tuple"; rest: number; parts: TS.Type[] }
  | { kind: "properties"; properties: TS.Symbol[]; ordered: boolean; parts: TS.Type[] };

const COLLECTIONS = new Map<string, "array" | "set" | "map">([
  ["Array", "array"],
  ["ReadonlyArray", "array"],
  ["Set", "set"],
  ["ReadonlySet", "set"],
  ["Map", "map"],
  ["ReadonlyMap", "map"],
]);

/** The types that a union or a type parameter stands for, or `undefined` for any other type. */
export function alternatives(env: Env, type: TS.Type): Structure | undefined {
  const resolved = constrained(env, type);
  if (resolved === type && !type.isUnion()) return undefined;
  return { kind: "union", parts: presentParts(env, resolved).filter((part) => !isGeneric(env, part)) };
}

export function containerStructure(env: Env, vocabulary: Vocabulary, type: TS.Type): Structure | undefined {
  const { ts, checker } = env;
  const parts = intersectionParts(type).filter((part) => !vocabulary.markOf(part));
  if (parts.some((part) => !(part.flags & ts.TypeFlags.Object))) return undefined;
  for (const part of parts) {
    const found = collection(env, part);
    if (found) return found;
  }
  if (!parts.every((part) => isPlainData(env, part))) return undefined;
  const index = parts
    .flatMap((part) => checker.getIndexInfosOfType(part))
    .find((info) => !(info.keyType.flags & ts.TypeFlags.ESSymbolLike));
  if (index && !(index.type.flags & (ts.TypeFlags.Any | ts.TypeFlags.Unknown))) {
    return { kind: "elements", of: "dictionary", parts: [index.type] };
  }
  const names = new Set(parts.flatMap((part) => namesInOrder(env, part)));
  const byName = new Map(checker.getPropertiesOfType(type).map((property) => [property.escapedName, property]));
  // A getter lends its result.
  const properties = [...names]
    .flatMap((name) => byName.get(name) ?? [])
    .filter((property) => !property.declarations?.some(ts.isAccessor));
  // The order of `Record<"a" | "b", T>` depends on what the checker happened to see first.
  const ordered = properties.every((property) => property.declarations?.length);
  if (!ordered) properties.sort((a, b) => (a.name < b.name ? -1 : 1));
  return { kind: "properties", properties, ordered, parts: properties.map((part) => checker.getTypeOfSymbol(part)) };
}

function collection(env: Env, type: TS.Type): Structure | undefined {
  const { ts, checker } = env;
  if (checker.isTupleType(type)) {
    const { elementFlags } = (type as TS.TupleTypeReference).target;
    const elements = checker.getTypeArguments(type as TS.TypeReference).slice(0, elementFlags.length);
    const parts = elements.map((part, index) =>
      elementFlags[index]! & ts.ElementFlags.Variadic ? (constrained(env, part).getNumberIndexType() ?? part) : part,
    );
    return { kind: "tuple", rest: elementFlags.findIndex((flags) => flags & ts.ElementFlags.Variable), parts };
  }
  const of = COLLECTIONS.get(type.symbol?.name);
  if (!of || !namedType(env, type) || !isBuiltIn(env, type.symbol)) return undefined;
  return { kind: "elements", of, parts: [checker.getTypeArguments(type as TS.TypeReference)[of === "map" ? 1 : 0]!] };
}

function isPlainData({ ts, checker }: Env, type: TS.Type): boolean {
  const notData = ts.SymbolFlags.Class | ts.SymbolFlags.ValueModule | ts.SymbolFlags.Enum;
  if (type.symbol?.flags & notData) return false;
  if (type.getCallSignatures().length > 0 || type.getConstructSignatures().length > 0) return false;
  // Declarations, not flags, because a mapped type turns methods into properties.
  const isBehaviour = (node: TS.Declaration): boolean =>
    ts.isMethodSignature(node) || ts.isMethodDeclaration(node) || ts.isClassLike(node.parent) || ts.isParameter(node);
  return !checker.getPropertiesOfType(type).some((property) => property.declarations?.some(isBehaviour));
}

/** Inherited properties count as declared first, as in a class. */
function namesInOrder(env: Env, type: TS.Type): TS.__String[] {
  const named = namedType(env, type);
  const inherited = named ? env.checker.getBaseTypes(named).flatMap((base) => namesInOrder(env, base)) : [];
  return [...new Set([...inherited, ...env.checker.getPropertiesOfType(type).map(({ escapedName }) => escapedName)])];
}
