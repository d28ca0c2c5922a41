// Lowers a class, and gives a record its guards, its constructor and its chain.
import type TS from "typescript";
import type { RecordPlan } from "../../analysis/plan/plan.js";
import { isFunctionWithBody } from "../../analysis/syntax.js";
import { chainMembers, keyOf } from "./chains.js";
import {
  abandonCall,
  addedConstructor,
  builtCall,
  isChecked,
  isInstanceInitializer,
  lowerConstructor,
} from "./constructors.js";
import type { Context } from "./context.js";
import { withHolder } from "./full-expressions.js";
import { lowerFunction } from "./functions.js";
import { reinitialise } from "./places.js";
import { withStatements } from "./statements.js";

export function lowerClass<T extends TS.ClassLikeDeclaration>(cx: Context, node: T): T {
  const { ts, factory } = cx;
  const record = cx.plan.records.get(node);
  if (!record) return cx.children(node);
  const hasConstructor = node.members.some((member) => ts.isConstructorDeclaration(member) && member.body);
  // An added constructor would replace the parameter types that injectors inherit from the base.
  const keepsMetadata =
    !hasConstructor && cx.transformation.getCompilerOptions().emitDecoratorMetadata && ts.getDecorators(node)?.length;
  const guarded = new Set(cx.guards ? record.guarded : []);
  const lowered = cx.children(node, (member) => {
    if (!ts.isClassElement(member)) return cx.visit(member);
    if (ts.isConstructorDeclaration(member) && member.body) return lowerConstructor(cx, member, record);
    if (guarded.has(member) && isFunctionWithBody(ts, member))
      return lowerFunction(cx, member, { guard: guardOf(cx, member.name!) });
    return keepsMetadata && isInstanceInitializer(ts, member) ? abandoningField(cx, member, record) : cx.visit(member);
  });
  let added = hasConstructor || keepsMetadata ? [] : addedConstructor(cx, node, record);
  if (keepsMetadata && isChecked(cx, record)) {
    const name = factory.createPrivateIdentifier(`#${cx.names.unique("built$")}`);
    const field = factory.createPropertyDeclaration(undefined, name, undefined, undefined, builtCall(cx));
    added = [abandoning(cx, field, record)];
  }
  const members = [...lowered.members, ...added, ...chainMembers(cx, node, record)];
  const { modifiers, name, typeParameters, heritageClauses } = lowered;
  return (
    ts.isClassDeclaration(lowered)
      ? factory.updateClassDeclaration(lowered, modifiers, name, typeParameters, heritageClauses, members)
      : factory.updateClassExpression(
          lowered as TS.ClassExpression,
          modifiers,
          name,
          typeParameters,
          heritageClauses,
          members,
        )
  ) as T;
}

/** A method that never uses `this` may be called without one. */
function guardOf(cx: Context, name: TS.PropertyName): TS.Statement {
  const { ts, b } = cx;
  const isUnusable = b.binary(b.optionalMember("this", cx.runtime("state")), ">", b.literal(1));
  const label = b.literal(ts.isComputedPropertyName(name) ? name.getText() : name.text);
  return b.from(name, b.if(isUnusable, b.do(b.from(name, b.call(cx.runtime("unusable"), "this", label)))));
}

function withInitializer(
  cx: Context,
  node: TS.PropertyDeclaration,
  initializer: TS.Expression,
): TS.PropertyDeclaration {
  return cx.factory.updatePropertyDeclaration(
    node,
    node.modifiers,
    node.name,
    node.questionToken ?? node.exclamationToken,
    node.type,
    initializer,
  );
}

function abandoningField(cx: Context, node: TS.PropertyDeclaration, record: RecordPlan): TS.PropertyDeclaration {
  const lowered = cx.visit(node) as TS.PropertyDeclaration;
  return cx.b.isAnonymous(node.initializer!) ? lowered : abandoning(cx, lowered, record);
}

function abandoning(cx: Context, node: TS.PropertyDeclaration, record: RecordPlan): TS.PropertyDeclaration {
  const { b } = cx;
  const attempt = b.try(b.return(node.initializer), {
    error: cx.error(),
    body: b.throw(abandonCall(cx, record, "this")),
  });
  return withInitializer(cx, node, b.call(b.arrow([], [attempt])));
}

export function lowerField(cx: Context, node: TS.PropertyDeclaration): TS.PropertyDeclaration {
  const { b } = cx;
  const planned = cx.plan.stores.get(node);
  return cx.children(node, (child) => {
    if (child !== node.initializer) return cx.visit(child);
    const initializer = node.initializer;
    if (!planned) return cx.at({ frame: undefined, holder: undefined }, () => cx.visit(initializer));
    const code = (): TS.Statement[] => [
      b.return(reinitialise(cx, keyOf(cx, node.name), planned, cx.expression(initializer))),
    ];
    return b.call(
      b.arrow(
        [],
        cx.inFrame(() => withHolder(cx, code)),
      ),
    );
  });
}

export function lowerStaticBlock(cx: Context, node: TS.ClassStaticBlockDeclaration): TS.ClassStaticBlockDeclaration {
  const statements = cx.inFrame(() => [...(cx.visit(node.body) as TS.Block).statements]);
  return cx.factory.updateClassStaticBlockDeclaration(node, withStatements(cx, node.body, statements));
}
