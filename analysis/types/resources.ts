// What the ownership checker needs to know about a type: whether it needs cleanup, and of what sort.
import type TS from "typescript";
import { memo } from "../memo.js";
import type { Settings } from "../settings.js";
import { isContainer } from "../shape.js";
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
import { containerStructure } from "./structure.js";

export interface Kind {
  /** A record or an overload is involved, so signatures are the contract. */
  optedIn: boolean;
  record: boolean;
  /** It only holds things that need cleanup, as an array does. */
  container: boolean;
  /** It can only be destroyed asynchronously. */
  async: boolean;
  /** It is disposable, but leaving it alone is normal: a timer, a stream, a spy. */
  quiet: boolean;
  /** Nothing can be done with it except to destroy it, as with a subscription. */
  bare: boolean;
  /** It is an event emitter, whose dispose method only forgets its listeners. */
  emitter: boolean;
}

const PLAIN: Kind = {
  optedIn: false,
  record: false,
  container: false,
  async: false,
  quiet: false,
  bare: false,
  emitter: false,
};
const COLLECTION = /^(Readonly)?(Array|Set|Map)$/;
const CONTAINER_DEPTH = 2;
const MAX_PROPERTIES = 24;
const NODE_TYPES = /\/@types\/node\/(?!.*disposable)/;
/** The Node modules whose disposables do have to be closed. */
const NODE_HANDLES = /\/(fs|fs\/promises|sqlite)\.d\.ts$/;
/** Members by which a library's type shows itself to be a timer, stream, server, socket, process, worker or spy. */
const SELF_MANAGING = /^(unref|pipe|pipeTo|listen|postMessage|kill|remoteAddress|mockRestore|restoreAll)$/;

export class Resources {
  private readonly destroyMethods: ReadonlySet<string>;

  constructor(
    private readonly facts: Facts,
    private readonly settings: Settings,
  ) {
    this.destroyMethods = new Set(settings.destroyMethods);
  }

  /** `Ref` is looked through at the top, and ends the search below it. */
  kindOf(type: TS.Type, file: TS.SourceFile): Kind | undefined {
    if (!this.facts.vocabulary.inProgram()) return this.shallowKind(type);
    const ownable = this.facts.ownable(type, file);
    if (!ownable?.optedIn) return this.shallowKind(type);
    return {
      ...PLAIN,
      optedIn: true,
      record: this.facts.vocabulary.recordKind(type) !== undefined,
      container: isContainer(ownable.shape) && !this.shallowSingle(type),
      async: ownable.async,
      quiet: this.isIgnored(type),
    };
  }

  private readonly shallowKind = memo((type: TS.Type): Kind | undefined => {
    return (
      this.shallowSingle(type) ??
      (this.holdsResource(type, CONTAINER_DEPTH) ? { ...PLAIN, container: true } : undefined)
    );
  });

  private shallowSingle(type: TS.Type): Kind | undefined {
    const kinds = this.parts(type).flatMap((part) => this.single(part) ?? []);
    return kinds.find((kind) => kind.quiet) ?? kinds[0];
  }

  private holdsResource(type: TS.Type, depth: number): boolean {
    const { env, vocabulary } = this.facts;
    return this.parts(type).some((part) => {
      if (!(part.flags & env.ts.TypeFlags.StructuredType) || this.isLargeOrForeign(part)) return false;
      return containerStructure(env, vocabulary, part)?.parts.some((inner) => {
        if (this.isRef(inner)) return false;
        const kind = this.shallowSingle(inner);
        return kind ? !kind.quiet : depth > 1 && this.holdsResource(inner, depth - 1);
      });
    });
  }

  /** Spares the checker the work of resolving every property of option bags and protocol messages. */
  private isLargeOrForeign(type: TS.Type): boolean {
    if (this.facts.env.checker.isTupleType(type) || this.isCollection(type)) return false;
    const file = type.symbol?.declarations?.[0]?.getSourceFile();
    return (file?.isDeclarationFile && !type.aliasTypeArguments) || type.getProperties().length > MAX_PROPERTIES;
  }

  private readonly single = memo((type: TS.Type): Kind | undefined => {
    const methods = this.destroyers(type);
    if (methods.length === 0) return undefined;
    const { vocabulary } = this.facts;
    const record = vocabulary.recordKind(type) !== undefined;
    const standard = vocabulary.disposeMethods(type);
    const declarers = methods.flatMap((method) => method.declarations?.map((node) => node.parent) ?? []);
    const emitter = !record && declarers.every((node) => this.isEmitterClass(node));
    const isOwn = declarers.some((node) => type.symbol?.declarations?.includes(node as TS.Declaration));
    return {
      ...PLAIN,
      optedIn: record,
      record,
      async: standard !== undefined && standard.sync === undefined,
      // Being an emitter, and so inheriting a dispose method, does not make an object a resource.
      quiet: this.isIgnored(type) || (!record && this.managesItself(type, methods)) || (emitter && !isOwn),
      emitter,
      bare:
        !record &&
        type.getProperties().length === methods.length &&
        !(type.symbol?.flags & this.facts.env.ts.SymbolFlags.Class),
    };
  });

  /** The dispose methods of a type that is no union, and those that the settings name. */
  readonly destroyers = memo((type: TS.Type): TS.Symbol[] => {
    const { env, vocabulary } = this.facts;
    if (!(type.flags & env.ts.TypeFlags.StructuredType)) return [];
    const standard = vocabulary.disposeMethods(type);
    const named = [...this.destroyMethods].flatMap((name) => type.getProperty(name) ?? []);
    const usable = named.filter(
      (method) => !isBuiltIn(env, method) && !(method.flags & env.ts.SymbolFlags.Optional) && this.needsNothing(method),
    );
    // A class or a namespace with a static `dispose` is not a value to destroy.
    const isModule =
      type.getConstructSignatures().length > 0 ||
      (type.symbol?.flags & env.ts.SymbolFlags.ValueModule && !type.isClassOrInterface() && !("target" in type));
    return [standard?.sync ?? [], standard?.async ?? [], isModule ? [] : usable].flat();
  });

  private isEmitterClass(node: TS.Node): boolean {
    const { ts } = this.facts.env;
    if (!ts.isClassLike(node)) return false;
    const declares = (names: RegExp): boolean =>
      node.members.some(({ name }) => name && ts.isIdentifier(name) && names.test(name.text));
    return declares(/^(emit|fire)$/) && declares(/^(on|event)$/) && !declares(/^(close|destroy|end|stop)$/);
  }

  private needsNothing(method: TS.Symbol): boolean {
    const { ts, checker } = this.facts.env;
    const isOptional = ({ valueDeclaration: node }: TS.Symbol): boolean =>
      node !== undefined && ts.isParameter(node) && !!(node.questionToken ?? node.initializer ?? node.dotDotDotToken);
    return checker
      .getTypeOfSymbol(method)
      .getCallSignatures()
      .some((signature) => signature.parameters.every(isOptional));
  }

  private managesItself(type: TS.Type, methods: TS.Symbol[]): boolean {
    const filesOf = (symbol: TS.Symbol): TS.SourceFile[] =>
      symbol.declarations?.map((node) => node.getSourceFile()) ?? [];
    const isNodeObject = ({ fileName }: TS.SourceFile): boolean =>
      NODE_TYPES.test(fileName) && !NODE_HANDLES.test(fileName);
    if (methods.flatMap(filesOf).some(isNodeObject)) return true;
    const members = type.getProperties();
    if (type.getProperty("next") && members.some(({ name }) => /^__@(asyncI|i)terator/.test(name))) return true;
    if (type.getProperty("mockRestore") || (type.getProperty("mock") && type.getCallSignatures().length > 0))
      return true;
    return members.some(
      (member) => SELF_MANAGING.test(member.name) && filesOf(member).some((file) => file.isDeclarationFile),
    );
  }

  private isIgnored(type: TS.Type): boolean {
    return this.parts(type).some((part) => this.isNamed(part, this.settings.ignoreTypes ?? []));
  }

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

  private isStandard(type: TS.Type, name: RegExp): boolean {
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

  /** Whether a type is that of a bare disposable, or of a collection of them. */
  asksForDisposable(type: TS.Type, file: TS.SourceFile): boolean {
    const element = this.parts(type).map((part) => this.elementOf(part) ?? part);
    return element.some((part) => this.kindOf(part, file)?.bare);
  }
}
