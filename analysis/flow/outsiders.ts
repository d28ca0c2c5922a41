// What code outside a class does with one of its fields.
import type TS from "typescript";
import { containerOf, forEachDescendant, isAccess, unwrap, usingKind, wrapped } from "../syntax.js";
import { Effect, effectOfUse, mayRelease, usesOf } from "./effects.js";
import type { Field, Filled } from "./members.js";
import { ANY_KEY, type Resource, type Use } from "./model.js";
import { RELEASES } from "./names.js";
import type { Project } from "./project.js";
import { isDestroyName, methodName } from "./releases.js";
import { calleeName, contains, isPrivate, keyOf, memberAround } from "./syntax.js";

function accessesOutside(project: Project, field: Field, name: string): TS.AccessExpression[] {
  const { ts, facts } = project;
  return project.cached(accessesOutside, field, [], () => {
    const files = isPrivate(ts, field) ? [field.getSourceFile()] : project.hierarchy.sourceFiles();
    const found: TS.AccessExpression[] = [];
    const mention = new RegExp(`(\\.|\\[["'])${name.replace(/\W/g, "\\$&")}(?![\\w$])`, "g");
    for (const file of files) {
      const offsets = [...file.text.matchAll(mention)].map((match) => match.index);
      if (offsets.length === 0) continue;
      forEachDescendant(ts, file, (node) => {
        if (!offsets.some((offset) => node.pos <= offset && offset < node.end)) return false;
        if (!isAccess(ts, node) || keyOf(ts, node) !== name) return true;
        const isInside = unwrap(ts, node.expression).kind === ts.SyntaxKind.ThisKeyword && memberAround(ts, node);
        if (!isInside && facts.declarationOf(node) === field) found.push(node);
        return true;
      });
    }
    return found;
  });
}

/** Whether code outside the class releases a public field, or takes its value. */
export function isReleasedOutside(project: Project, field: Field, name: string): boolean {
  const { ts } = project;
  return accessesOutside(project, field, name).some((node) => {
    const { parent } = wrapped(ts, node);
    const method = isAccess(ts, parent) ? methodName(project, parent) : undefined;
    if (method) return RELEASES.test(method) || isDestroyName(project, method);
    const isPassed =
      ts.isCallExpression(parent) &&
      /dispos|destroy|close|release|free|^(use|move|_?register)$/i.test(calleeName(ts, parent));
    return isPassed || usingKind(ts, parent.parent) !== undefined;
  });
}

/** Whether a fresh value has the field that `store` puts it in as its only possible owner. */
function hasNoOtherOwner(project: Project, value: Resource, store: Use): boolean {
  const takes = (use: Use): boolean =>
    use.kind === "passed"
      ? effectOfUse(project, use, use.deep) >= Effect.takes
      : use !== store && use.node !== store.node && mayRelease(project, use, false);
  return (
    !value.excused && !value.doubtful && value.kind?.quiet === false && !usesOf(project, [value], false).some(takes)
  );
}

/** Where code outside the class leaves a value that it has created in a field, or in the collection there. */
export function fillsFromOutside(project: Project, field: Field, name: string): Filled[] {
  const { ts } = project;
  return accessesOutside(project, field, name).flatMap((access) => {
    const statement = ts.findAncestor(access, ts.isStatement);
    const unit = containerOf(ts, access);
    if (!statement || !ts.isExpressionStatement(statement) || ts.isPropertyDeclaration(unit)) return [];
    const isHere = (use: Use): boolean => {
      const place = use.kind === "stored" ? use.into : undefined;
      return (place?.name === ANY_KEY ? place.parent?.home : place)?.name === name && contains(statement, use.node);
    };
    return project.frameOf(unit).created.flatMap((value): Filled[] => {
      const store = value.uses.find(isHere);
      return store && hasNoOtherOwner(project, value, store) ? [{ kind: "filled", node: store.node, value }] : [];
    });
  });
}
