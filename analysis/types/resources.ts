// What the ownership checker needs to know about a type: whether it needs cleanup, and of what sort.
import type TS from "typescript";
import { memo } from "../memo.js";
import type { Settings } from "../settings.js";
import { isContainer } from "../shape.js";
import { forEachDescendant, isAccess } from "../syntax.js";
import { isBuiltIn } from "./env.js";
import type { Facts } from "./facts.js";
import { containerStructure } from "./structure.js";
import { Traits } from "./traits.js";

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
const CONTAINER_DEPTH = 2;
const MAX_PROPERTIES = 24;
const NODE_TYPES = /\/@types\/node\/(?!.*disposable)/;
/** The Node modules whose disposables do have to be closed. */
const NODE_HANDLES = /\/(fs|fs\/promises|sqlite)\.d\.ts$/;
/** Members by which a library's type shows itself to be a timer, stream, server, socket, process, worker or spy. */
const SELF_MANAGING = /^(unref|pipe|pipeTo|listen|postMessage|kill|remoteAddress|mockRestore|restoreAll)$/;

export class Resources extends Traits {
  private readonly destroyMethods: ReadonlySet<string>;

  constructor(
    facts: Facts,
    private readonly settings: Settings,
  ) {
    super(facts);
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

  /** Whether an object of options has a property for a disposable, however large it is and wherever it is declared. */
  readonly hasResourceOption = memo((type: TS.Type): boolean =>
    this.parts(type).some((part) =>
      part
        .getProperties()
        .some((option) => this.shallowSingle(this.facts.env.checker.getTypeOfSymbol(option))?.quiet === false),
    ),
  );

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
    const isCovered =
      this.destroyMethods.has("dispose") ||
      [standard?.sync, standard?.async].some((method) =>
        method?.declarations?.some(({ parent }) => !this.isEmitterClass(parent)),
      );
    const own = isCovered ? undefined : type.getProperty("dispose");
    if (own && this.disposesOfAField(own)) named.push(own);
    const usable = named.filter(
      (method) => !isBuiltIn(env, method) && !(method.flags & env.ts.SymbolFlags.Optional) && this.needsNothing(method),
    );
    // A class or a namespace with a static `dispose` is not a value to destroy.
    const isModule =
      type.getConstructSignatures().length > 0 ||
      (type.symbol?.flags & env.ts.SymbolFlags.ValueModule && !type.isClassOrInterface() && !("target" in type));
    return [standard?.sync ?? [], standard?.async ?? [], isModule ? [] : usable].flat();
  });

  /** A class whose `dispose` method releases a standard disposable passes that duty on to its owner. */
  private disposesOfAField({ valueDeclaration: method }: TS.Symbol): boolean {
    const { ts } = this.facts.env;
    if (!method || !ts.isMethodDeclaration(method) || !method.body) return false;
    let found = false;
    forEachDescendant(ts, method.body, (node) => {
      if (!ts.isCallExpression(node) || !isAccess(ts, node.expression)) return;
      const field = node.expression.expression;
      if (
        !/^this\.[\w$#]+!?$/.test(field.getText()) ||
        !/dispose|close/i.test(node.expression.getText().slice(field.getWidth()))
      )
        return;
      found ||= this.parts(this.facts.typeOf(field)).some(
        (part) => this.facts.vocabulary.disposeMethods(part) && this.single(part)?.quiet === false,
      );
    });
    return found;
  }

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

  /** A disposable that collects others: a stack, or a store with a method such as `add(disposable)`. */
  isStore(type: TS.Type, file: TS.SourceFile): boolean {
    const { checker } = this.facts.env;
    const collects = (method: TS.Symbol | undefined): boolean =>
      method !== undefined &&
      checker
        .getTypeOfSymbol(method)
        .getCallSignatures()
        .some(({ parameters: [first] }) => first && this.asksForDisposable(checker.getTypeOfSymbol(first), file));
    if (this.kindOf(type, file)?.container !== false) return false;
    return (
      this.isStack(type) ||
      this.parts(type).some((part) => collects(part.getProperty("add") ?? part.getProperty("push")))
    );
  }

  /** Whether a call promises mere data whatever its arguments are, so that they need not be checked to know it. */
  promisesData(call: TS.CallExpression | TS.NewExpression, file: TS.SourceFile): boolean {
    const entries = this.facts.signatures.promisedEntries(call);
    return entries !== undefined && this.isData(file)(entries);
  }

  private readonly isData = memo((file: TS.SourceFile) =>
    memo((type: TS.Type): boolean => !this.kindOf(type, file) && !this.isView(type) && !this.facts.isPromise(type)),
  );

  /** No one can destroy all that a `WeakMap` holds, but whoever takes a value out can destroy that. */
  weakMapKind(type: TS.Type, file: TS.SourceFile): Kind | undefined {
    const value = this.isStandard(type, /^WeakMap$/) ? this.elementOf(type) : undefined;
    return value && this.kindOf(value, file)?.quiet === false ? { ...PLAIN, container: true } : undefined;
  }

  /** Whether a type is that of a bare disposable, or of a collection of them. */
  asksForDisposable(type: TS.Type, file: TS.SourceFile): boolean {
    const element = this.parts(type).map((part) => this.elementOf(part) ?? part);
    return element.some((part) => this.kindOf(part, file)?.bare);
  }
}
