// The ownership checker's questions about types, apart from whether they need cleanup.
import type TS from "typescript";
import { memo } from "../memo.js";
import {
  constrained,
  declaredSupertypes,
  intersectionParts,
  isBuiltIn,
  isGeneric,
  presentParts,
  unionParts,
} from "./env.js";
import type { Facts } from "./facts.js";

const COLLECTION = /^((Readonly)?(Array|Set|Map)|WeakMap)$/;

export class Traits {
  constructor(protected readonly facts: Facts) {}

  /** Whether a type, or one that it extends or implements, has one of these names. */
  isNamed(type: TS.Type, names: readonly string[]): boolean {
    if (names.length === 0) return false;
    const symbols = [...declaredSupertypes(this.facts.env, type), type.symbol, type.aliasSymbol];
    return symbols.some((symbol) => symbol !== undefined && names.includes(symbol.name));
  }

  parts(type: TS.Type): TS.Type[] {
    return presentParts(this.facts.env, constrained(this.facts.env, type));
  }

  isRef(type: TS.Type): boolean {
    return this.facts.vocabulary.inProgram() && this.facts.vocabulary.hasMark(type, "ref");
  }

  /** Whether the type says nothing about what the value is. */
  isOpen(type: TS.Type): boolean {
    return this.isAny(type) || presentParts(this.facts.env, type).some((part) => isGeneric(this.facts.env, part));
  }

  isAny(type: TS.Type): boolean {
    const { TypeFlags } = this.facts.env.ts;
    return (type.flags & (TypeFlags.Any | TypeFlags.Unknown)) !== 0;
  }

  /** A branded primitive is not one, since it may have an overload. */
  isPrimitive(type: TS.Type): boolean {
    const { TypeFlags } = this.facts.env.ts;
    return (type.flags & (TypeFlags.VoidLike | TypeFlags.BooleanLike | TypeFlags.Number | TypeFlags.String)) !== 0;
  }

  mayBeObject(type: TS.Type): boolean {
    const { TypeFlags } = this.facts.env.ts;
    const isObject = (part: TS.Type): boolean => (part.flags & (TypeFlags.Object | TypeFlags.NonPrimitive)) !== 0;
    return this.parts(type).some((part) => intersectionParts(part).every(isObject));
  }

  /** An interface that is not the standard library's. */
  isInterface(type: TS.Type): boolean {
    const { env } = this.facts;
    return this.parts(type).some(
      (part) => part.symbol?.flags & env.ts.SymbolFlags.Interface && !isBuiltIn(env, part.symbol),
    );
  }

  isFunction(type: TS.Type): boolean {
    return this.parts(type).some((part) => part.getCallSignatures().length > 0);
  }

  protected isStandard(type: TS.Type, name: RegExp): boolean {
    return this.parts(type)
      .flatMap(intersectionParts)
      .some(({ symbol }) => symbol !== undefined && name.test(symbol.name) && isBuiltIn(this.facts.env, symbol));
  }

  isCollection(type: TS.Type): boolean {
    return this.isStandard(type, COLLECTION);
  }

  /** The call's signature is at hand already, so the type of its receiver is asked for only where that is unclear. */
  isCollectionMethod(call: TS.CallExpression | TS.NewExpression, receiver: TS.Expression): boolean {
    const { ts } = this.facts.env;
    const owner = this.facts.calls.declarationOf(call)?.parent;
    if (!owner) return this.isCollection(this.facts.typeOf(receiver));
    const isStandard = this.facts.env.program.isSourceFileDefaultLibrary(owner.getSourceFile());
    return isStandard && ts.isInterfaceDeclaration(owner) && COLLECTION.test(owner.name.text);
  }

  isIterator(type: TS.Type): boolean {
    return this.isStandard(type, /^(Async)?(Generator|Iterable|\w*Iterator(Object)?)$/);
  }

  /** `DisposableStack`, `AsyncDisposableStack` or a polyfill of them. */
  isStack(type: TS.Type): boolean {
    return this.parts(type).some((part) => ["use", "adopt", "defer", "move"].every((name) => part.getProperty(name)));
  }

  /** The type of a field as a class sees it, which may have inherited it from a generic base. */
  fieldTypeIn(node: TS.ClassLikeDeclaration, field: TS.PropertyDeclaration | TS.ParameterDeclaration): TS.Type {
    const declared = this.facts.typeOf(field);
    const inherited = this.isOpen(declared) && this.facts.records.instanceType(node).getProperty(field.name.getText());
    return inherited ? this.facts.env.checker.getTypeOfSymbol(inherited) : declared;
  }

  /** A typed array, a `DataView` or a buffer, or an array of them. */
  isView(type: TS.Type): boolean {
    return this.parts(type).some((part) => {
      const element = part.getProperty("byteLength") ? part : part.getNumberIndexType();
      return element?.getProperty("byteLength") !== undefined;
    });
  }

  /** Whether `using` accepts the value of an expression, or what awaiting it gives. */
  hasStandardDispose(node: TS.Node): boolean {
    const type = this.facts.typeOf(node);
    return this.parts(this.promised(type) ?? type).some(this.facts.vocabulary.disposeMethods);
  }

  admitsNothing(type: TS.Type): boolean {
    return this.parts(type).length < unionParts(type).length;
  }

  isBuffer(type: TS.Type): boolean {
    return this.isStandard(type, /^(Shared)?ArrayBuffer$/);
  }

  isAllocator(type: TS.Type): boolean {
    return this.parts(type).some((part) => part.getProperty("allocate") && part.getProperty("deallocate"));
  }

  hasMember(type: TS.Type, name: RegExp): boolean {
    return this.parts(type).some((part) => part.getProperties().some((member) => name.test(member.name)));
  }

  /** What awaiting a value of this type gives, if it is a promise. */
  readonly promised = memo((type: TS.Type): TS.Type | undefined =>
    this.facts.isPromise(type) ? this.facts.env.checker.getAwaitedType(type) : undefined,
  );

  /** What iterating an array, a set or a generator gives. */
  elementOf(type: TS.Type): TS.Type | undefined {
    const [part] = this.parts(type);
    if (!part || !(this.isIterator(part) || this.isCollection(part))) return part?.getNumberIndexType();
    const parameters = "target" in part ? this.facts.env.checker.getTypeArguments(part as TS.TypeReference) : [];
    return parameters[/Map$/.test(part.symbol?.name ?? "") ? 1 : 0];
  }

  /** The type of a map's keys. */
  keyOf(type: TS.Type): TS.Type | undefined {
    const map = this.parts(type).find((part) => this.isStandard(part, /^(Readonly|Weak)?Map$/) && "target" in part);
    return map && this.facts.env.checker.getTypeArguments(map as TS.TypeReference)[0];
  }

  propertyBoundBy(element: TS.BindingElement): TS.Symbol | undefined {
    const name = (element.propertyName ?? element.name).getText();
    return this.facts.typeOf(element.parent).getNonNullableType().getProperty(name);
  }

  /** Whether the cases of a `switch` cover every member of a union of literals. */
  isExhaustive({ expression, caseBlock }: TS.SwitchStatement): boolean {
    const { ts } = this.facts.env;
    const valueOf = (type: TS.Type): unknown => (type.isLiteral() ? type.value : this.facts.typeText(type));
    const members = unionParts(constrained(this.facts.env, this.facts.typeOf(expression)));
    if (!members.every((member) => member.flags & ts.TypeFlags.Unit)) return false;
    const covered = new Set(
      caseBlock.clauses.filter(ts.isCaseClause).map((clause) => valueOf(this.facts.typeOf(clause.expression))),
    );
    return members.every((member) => covered.has(valueOf(member)));
  }

  /** The type that an assignment to this place expects. For an accessor, that is its setter's. */
  slotTypeOf(target: TS.Expression): TS.Type {
    const setter = this.facts.symbolOf(target)?.declarations?.find(this.facts.env.ts.isSetAccessor);
    return setter?.parameters[0] ? this.facts.typeOf(setter.parameters[0]) : this.facts.declaredTypeOf(target);
  }

  isAccessor(node: TS.Node): boolean {
    return this.facts.symbolOf(node)?.declarations?.some(this.facts.env.ts.isAccessor) ?? false;
  }

  returnTypeOf(call: TS.CallExpression | TS.NewExpression): TS.Type | undefined {
    return this.facts.calls.signatureOf(call)?.getReturnType();
  }

  /** Only a declared `never` counts: an inferred one is mostly an accident of generics. */
  neverReturns(call: TS.CallExpression): boolean {
    const { ts } = this.facts.env;
    if (this.facts.signatures.promisedEntries(call)) return false;
    if (!((this.returnTypeOf(call)?.flags ?? 0) & ts.TypeFlags.Never)) return false;
    const declaration = this.facts.calls.declarationOf(call);
    const declared = declaration && this.facts.calls.declaredResult(declaration, false);
    return declared !== undefined && (declared.flags & ts.TypeFlags.Never) !== 0;
  }

  /** The signature that a function expression is expected to have, as it was declared. */
  expectedSignature(callback: TS.Expression): TS.SignatureDeclaration | undefined {
    const declaration = this.facts.expectedTypeOf(callback)?.getNonNullableType().getCallSignatures()[0]?.declaration;
    return declaration && !this.facts.env.ts.isJSDocSignature(declaration) ? declaration : undefined;
  }

  /** Whether the result has the very type of this parameter, as in `use<T>(value: T): T`. */
  returnsParameter(declaration: TS.SignatureDeclaration, parameter: TS.Type): boolean {
    return parameter.isTypeParameter() && this.facts.calls.declaredResult(declaration, false) === parameter;
  }
}
