// The working memory of the analysis of one function.
import type TS from "typescript";
import type { Finding, RuleName, Suggestion } from "../finding.js";
import type { Facts } from "../types/facts.js";
import type { Kind, Resources } from "../types/resources.js";
import { LIVE, linkTo, NOTHING } from "./model.js";
import type { Call, Cell, Content, Displacement, Flag, Origin, Place, Resource, Slot, Status, Value } from "./model.js";
import type { Project } from "./project.js";
import { cellOf, Paths, UNKNOWN, withCell, type Jump, type JumpKind, type State } from "./state.js";
import { emptyStore } from "./store.js";

const ABSENT: Status = { type: "status", bits: 0 };
const PRESENT: Status = { type: "status", bits: LIVE };
const UNTRACKED: Content = { type: "content", links: NOTHING, empty: false };

export interface Scope {
  places: Map<string, Place>;
  parent: Scope | undefined;
}

/** How a value that the function had to destroy was lost. */
export interface Loss {
  how: "discarded" | "overwritten" | "end" | JumpKind;
  node: TS.Node | undefined;
}

/** One `return` or `yield`. `owned` holds the fresh resources that were still the function's to give. */
export interface Result {
  node: TS.Expression;
  value: Value;
  owned: Resource[];
}

export class Frame {
  readonly ts: typeof TS;
  readonly facts: Facts;
  readonly types: Resources;
  readonly file: TS.SourceFile;
  readonly slots: Slot[] = [];
  /** `undefined` where the code cannot be reached. */
  state: State | undefined = emptyStore;
  scope: Scope = { places: new Map(), parent: undefined };
  readonly outermost = this.scope;
  jumps: Jump[] = [];
  /** How many `try` statements enclose the current point. */
  guarded = 0;
  /** The `finally` block that is being run, if any. */
  finalizer: TS.Node | undefined;
  awaits = 0;
  /** What the current full expression has created or displaced, and may be about to lose. */
  loose: { resource: Resource; loss: Loss }[] = [];
  /** The `using` variables and `Owned` parameters in scope, oldest first. */
  readonly scoped: Place[] = [];
  /** The calls whose promise was awaited. */
  readonly settled = new Set<TS.Node>();
  /** The places outside the function's own variables that it changed. */
  readonly changed = new Set<Place>();
  /** Checks that need to know all that the function does. */
  readonly afterwards: (() => void)[] = [];
  readonly result: Place;

  // What the function tells its callers, the function around it, and its class.
  readonly outer = new Map<string, Place>();
  readonly parameters: Resource[] = [];
  readonly results: Result[] = [];
  /** Its `yield*` expressions. */
  readonly delegations: Result[] = [];
  /** The parameters that may still be alive when it returns. */
  readonly spared = new Set<Resource>();
  readonly losses = new Map<Resource, Loss>();
  readonly displacements = new Map<TS.Node, Displacement>();
  readonly calls = new Set<Call>();
  readonly created: Resource[] = [];
  readonly findings: Finding[] = [];
  done = false;

  private readonly resources = new Map<TS.Node, Resource>();
  private readonly locals = new Map<TS.Node, Place>();
  private readonly flags = new Map<string, Slot<Flag>>();
  private readonly reported = new Map<TS.Node, Finding[]>();

  constructor(
    readonly project: Project,
    /** A function, a file, or a class, which stands for its constructor and field initializers. */
    readonly node: TS.Node,
  ) {
    ({ ts: this.ts, facts: this.facts, types: this.types } = project);
    this.file = node.getSourceFile();
    this.result = this.newPlace("result", "", node);
  }

  get<C extends Cell>(slot: Slot<C>): C {
    return this.state ? cellOf(this.state, slot) : slot.initial;
  }

  set<C extends Cell>(slot: Slot<C>, cell: C): void {
    this.state &&= withCell(this.state, slot, cell);
  }

  has(resource: Resource, bits: number): boolean {
    return (this.get(resource).bits & bits) !== 0;
  }

  mark(resource: Resource, bits: number, at?: TS.Node): void {
    if (!resource.many && (at || this.get(resource).bits !== bits)) this.set(resource, { type: "status", bits, at });
  }

  /** Changes part of what a place holds. */
  update(place: Place, change: Partial<Content>): void {
    for (const { resource } of change.links ?? NOTHING) {
      if (resource.holders.at(-1) !== place && !resource.holders.includes(place)) resource.holders.push(place);
    }
    if (place.role === "member" || place.role === "outer") this.changed.add(place);
    this.set(place, { ...this.get(place), ...change });
  }

  newResource(origin: Origin, node: TS.Node): Resource {
    const initial = origin === "fresh" || origin === "scoped" ? ABSENT : PRESENT;
    const resource: Resource = { id: this.slots.length, initial, origin, node, uses: [], holders: [] };
    this.slots.push(resource);
    if (origin === "fresh") this.created.push(resource);
    return resource;
  }

  /** The resource that a node gives. It is the same one each time that a loop comes by. */
  resourceAt(origin: Origin, node: TS.Node): Resource {
    let resource = this.resources.get(node);
    if (resource?.origin !== origin) this.resources.set(node, (resource = this.newResource(origin, node)));
    return resource;
  }

  private newPlace(role: Place["role"], name: string, node: TS.Node, parent?: Resource): Place {
    const resource = this.newResource("outside", node);
    const isOutside = role === "outer" || role === "member";
    const initial: Content = isOutside ? { type: "content", links: [linkTo(resource)], empty: false } : UNTRACKED;
    const place: Place = { id: this.slots.length, initial, role, name, node, resource, parent, version: 0, reads: 0 };
    this.slots.push(place);
    resource.home = place;
    resource.holders.push(place);
    return place;
  }

  declare(name: string, declaration: TS.Node, scope = this.scope): Place {
    let place = this.locals.get(declaration);
    if (!place) this.locals.set(declaration, (place = this.newPlace("local", name, declaration)));
    scope.places.set(name, place);
    return place;
  }

  localPlaces(): Iterable<Place> {
    return this.locals.values();
  }

  variable(name: string, node: TS.Node): Place {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.parent) {
      const place = scope.places.get(name);
      if (place) return place;
    }
    let place = this.outer.get(name);
    if (!place) this.outer.set(name, (place = this.newPlace("outer", name, node)));
    return place;
  }

  member(parent: Resource, name: string, node: TS.Node, many = false): Place {
    let place = parent.members?.get(name);
    if (!place) {
      (parent.members ??= new Map()).set(name, (place = this.newPlace("member", name, node, parent)));
      place.resource.many = many || parent.many === true;
    }
    return place;
  }

  /** Forgets what was learnt about the properties of an object. */
  forgetMembers(resource: Resource): void {
    for (const place of resource.members?.values() ?? []) {
      this.set(place, place.initial);
      this.set(place.resource, place.resource.initial);
      this.forgetMembers(place.resource);
    }
  }

  flag(key: string): Slot<Flag> {
    let flag = this.flags.get(key);
    if (!flag) {
      this.flags.set(key, (flag = { id: this.slots.length, initial: UNKNOWN }));
      this.slots.push(flag);
    }
    return flag;
  }

  kindAt(node: TS.Node): Kind | undefined {
    return this.types.kindOf(this.facts.typeOf(node), this.file);
  }

  kindOf(resource: Resource): Kind | undefined {
    if (resource.kind === undefined) resource.kind = this.kindAt(resource.node) ?? null;
    return resource.kind ?? undefined;
  }

  /** Sends the current path to a target. The path goes on as well, unless the caller ends it. */
  jump(kind: JumpKind, node: TS.Node | undefined, target?: TS.Node): void {
    if (!this.state) return;
    let jump = this.jumps.find((known) => known.kind === kind && known.target === target);
    if (!jump) this.jumps.push((jump = { kind, target, paths: new Paths(this.slots) }));
    jump.paths.add(this.state, node);
  }

  mayThrow(node: TS.Node): void {
    if (this.guarded > 0 || this.project.settings.leakOnThrow) this.jump("unwind", node);
  }

  /** Whether a variable or property is truthy. */
  truthOf(place: Place): Slot<Flag> {
    return this.flag(`#${place.id}`);
  }

  /** Reports a node once for each rule, however many paths reach it. */
  report(
    rule: RuleName,
    node: TS.Node,
    message: string,
    optedIn: boolean,
    ...offered: (Suggestion | undefined)[]
  ): void {
    const earlier = this.reported.get(node) ?? [];
    const same = earlier.find((finding) => finding.rule === rule);
    if (same && (same.optedIn || !optedIn)) return;
    const finding = { rule, node, message, optedIn, suggestions: offered.filter((entry) => entry !== undefined) };
    if (same) return void Object.assign(same, finding);
    this.reported.set(node, [...earlier, finding]);
    this.findings.push(finding);
  }
}
