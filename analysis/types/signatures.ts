// Which signature a call has. Resolving a call checks all its arguments, which is most of what the checker ever does.
import type TS from "typescript";
import { memo } from "../memo.js";
import { forEachDescendant } from "../syntax.js";
import { constrained, isBuiltIn, isGeneric, namedType, unionParts, type Env } from "./env.js";

export type Call = TS.CallExpression | TS.NewExpression | TS.TaggedTemplateExpression;

export class Signatures {
  private sparesArguments = false;

  constructor(private readonly env: Env) {}

  /** For a linter, whose program has not been checked. A compiler resolves every call anyway, and only once. */
  spareArguments(): void {
    this.sparesArguments = true;
  }

  /** Its declaration and those of its parameters are right, but its types may lack their type arguments. */
  readonly chosen = memo(
    (call: Call): TS.Signature | undefined =>
      (this.sparesArguments && this.sole(call)) || this.env.checker.getResolvedSignature(call),
  );

  /** Its result and its type predicate are right too. */
  withResult(call: Call): TS.Signature | undefined {
    const signature = this.chosen(call);
    return signature?.typeParameters && this.hasGenericResult(signature) ? this.resolved(call) : signature;
  }

  private readonly resolved = memo((call: Call): TS.Signature | undefined =>
    this.env.checker.getResolvedSignature(call),
  );

  /**
   * For a call that gives a `Promise<Replies[K]>`, as typed protocols do, the union of all that it could promise.
   * That is known without the arguments, which the checker would compare with the whole table.
   */
  promisedEntries(call: Call): TS.Type | undefined {
    const signature = this.chosen(call);
    return signature?.typeParameters && signature.declaration?.type && this.entriesIn(signature.getReturnType());
  }

  private readonly entriesIn = memo((result: TS.Type): TS.Type | undefined => {
    const { env } = this;
    if (result.symbol?.name !== "Promise" || !isBuiltIn(env, result.symbol)) return undefined;
    const [entry] = env.checker.getTypeArguments(result as TS.TypeReference);
    if (entry?.flags !== env.ts.TypeFlags.IndexedAccess || !this.isInTable(entry)) return undefined;
    const entries = constrained(env, entry);
    // One entry that is `any` swallows the others.
    return entries.flags & (env.ts.TypeFlags.Any | env.ts.TypeFlags.Unknown) || isGeneric(env, entries)
      ? undefined
      : entries;
  });

  /** Whether a type is one that has no type parameters, or is looked up in such a type by keys that can be listed. */
  private isInTable(type: TS.Type): boolean {
    const { env } = this;
    if (type.flags & env.ts.TypeFlags.IndexedAccess) {
      const { objectType, indexType } = type as TS.IndexedAccessType;
      return unionParts(constrained(env, indexType)).every((key) => key.isLiteral()) && this.isInTable(objectType);
    }
    const named = namedType(env, type);
    return named ? !named.typeParameters?.length : type.aliasSymbol !== undefined && !type.aliasTypeArguments;
  }

  /** The signature of a callee that has only one, whatever the arguments are. */
  private sole(call: Call): TS.Signature | undefined {
    const { ts, checker } = this.env;
    if (ts.isTaggedTemplateExpression(call) || ts.isOptionalChain(call)) return undefined;
    const { kind } = call.expression;
    if (kind === ts.SyntaxKind.SuperKeyword || kind === ts.SyntaxKind.ImportKeyword) return undefined;
    const callee = checker.getTypeAtLocation(call.expression);
    const signatures = ts.isNewExpression(call) ? callee.getConstructSignatures() : callee.getCallSignatures();
    return signatures.length === 1 ? signatures[0] : undefined;
  }

  /** Whether a generic signature's result may depend on its type arguments. */
  private readonly hasGenericResult = memo(({ declaration }: TS.Signature): boolean => {
    const { ts } = this.env;
    if (!declaration || ts.isJSDocSignature(declaration) || !declaration.type || !declaration.typeParameters)
      return true;
    const names = new Set(declaration.typeParameters.map(({ name }) => name.text));
    let found = false;
    forEachDescendant(ts, declaration.type, (node) => {
      // `typeof parameter` reaches a type parameter without naming it.
      found ||=
        ts.isIdentifier(node) && (names.has(node.text) || ts.findAncestor(node, ts.isTypeQueryNode) !== undefined);
    });
    return found;
  });
}
