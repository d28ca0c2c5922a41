// Which values must not be copied.
import type TS from "typescript";
import { partsOfShape, type Shape } from "../shape.js";
import { constrained, presentParts } from "./env.js";
import type { Facts } from "./facts.js";

/** The record that a value of this type may be. */
export function recordIn(facts: Facts, type: TS.Type): TS.Type | undefined {
  return presentParts(facts.env, constrained(facts.env, type)).find((part) => facts.vocabulary.recordKind(part));
}

/** Whether a deep copy of a value of this type would meet a record. */
export function holdsRecord(facts: Facts, type: TS.Type, file: TS.SourceFile): boolean {
  const shapes = new Set<Shape>([facts.ownable(type, file)?.shape ?? []].flat());
  for (const shape of shapes) {
    if (shape.kind === "disposable" && shape.record) return true;
    for (const part of partsOfShape(shape)) shapes.add(part);
  }
  return false;
}

/** The name of an owned field of the record `target` that the properties of `source` would overwrite. */
export function overwrittenField(facts: Facts, target: TS.Type, source: TS.Type): string | undefined {
  return source
    .getNonNullableType()
    .getProperties()
    .find(({ name }) => {
      const property = target.getProperty(name);
      return property && facts.records.fieldOf(property)?.role === "owned";
    })?.name;
}
