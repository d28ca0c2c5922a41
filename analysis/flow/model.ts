// The things that the flow analysis reasons about.
import type TS from "typescript";
import type { Kind } from "../types/resources.js";

export type Call = TS.CallExpression | TS.NewExpression;

/** Something whose cell differs from one point of a function to the next. */
export interface Slot<C extends Cell = Cell> {
  readonly id: number;
  readonly initial: C;
}
export type Cell = Status | Content | Flag;

/** Its owner still has to destroy it. */
export const LIVE = 1;
export const DESTROYED = 2;
/** Its scope is over. */
export const ENDED = 4;
/** Someone else is now responsible for it. */
export const GIVEN = 8;
/** It went to a function that has probably destroyed it. */
export const CONSUMED = 16;
/** It went to an owner that a signature or a record vouches for. */
export const HANDED = 32;

/** What may have happened to a resource. No bit at all means that it does not exist on these paths. */
export interface Status {
  readonly type: "status";
  readonly bits: number;
  /** Where it stopped being usable. */
  readonly at?: TS.Node | undefined;
}

/** What a variable or a property may hold. */
export interface Content {
  readonly type: "content";
  readonly links: Value;
  /** It is certainly `null` or `undefined`. */
  readonly empty: boolean;
  readonly gone?: Gone | undefined;
}

export interface Gone {
  /**
   * "moved" and "destroyed" are the intrinsics, "emptied" is either on an optional field, and "disposed" is a
   * method. "reset" is a view whose memory was taken back.
   * A `const` that was handed on without `move` is "consumed" by a function, or else "handed".
   */
  how: "moved" | "destroyed" | "emptied" | "disposed" | "reset" | "consumed" | "handed";
  node: TS.Node;
  optedIn: boolean;
}

/** What is known of a condition. */
export interface Flag {
  readonly type: "flag";
  readonly value?: boolean;
  /** The value was assigned, not just tested, so the other branch cannot run. */
  readonly assigned?: boolean;
  /** The cells that were merged where the two outcomes met. Testing the condition again takes them apart. */
  readonly merged?: readonly { slot: Slot; cell: Cell; ifTrue: Cell; ifFalse: Cell }[];
}

/** How a value relates to a resource: it is the resource, or it needs the resource to stay alive. */
export type Via = "is" | "part" | "view" | "borrow" | "closure" | "promise" | "iterator";

export const ANY_KEY = "*";

export interface Link {
  readonly resource: Resource;
  readonly via: Via;
  /** The properties that lead from the value to the related object. Empty for the value itself. */
  readonly path: readonly string[];
  /** It is a guess, so it must not stop a build. */
  readonly vague?: boolean | undefined;
  /** Where the value was stored or returned. */
  readonly at?: TS.Node | undefined;
  /** The call that made the promise. */
  readonly from?: TS.Node | undefined;
  /** The promise was only made while the resource, perhaps a lock, was held. */
  readonly guard?: boolean;
}

export type Value = readonly Link[];
export const NOTHING: Value = [];

/** What a function does with a resource anywhere in its body. */
export type Use =
  | { kind: "destroyed" | "returned" | "removed"; node: TS.Node }
  /** With `isFull`, a test has shown that the place may still hold what it held on entry. */
  | { kind: "assigned"; node: TS.Node; isFull: boolean }
  | { kind: "stored"; node: TS.Node; into?: Place | undefined }
  | { kind: "passed"; node: Call; index: number; deep: boolean }
  /** A collection calls this function with each element, as its parameter `index`. */
  | { kind: "visited"; node: TS.Expression; index: number }
  | { kind: "called"; node: TS.CallExpression; name: string }
  /** The place, or the collection in it, was left holding a value that the function created. */
  | { kind: "filled"; node: TS.Node; value: Resource };

/**
 * "fresh" was created here and must be handed on. "scoped" belongs to a `using` or an `Owned` parameter.
 * "outside" is whatever a place held before the function touched it, and "lent" is a callee's.
 */
export type Origin = "fresh" | "scoped" | "parameter" | "outside" | "lent";

export interface Resource extends Slot<Status> {
  readonly origin: Origin;
  /** The expression that first gave it, or its declaration. */
  readonly node: TS.Node;
  readonly uses: Use[];
  /** The places that link to it at some point. */
  readonly holders: Place[];
  /** `null` when its type needs no cleanup, and `undefined` until someone asks. */
  kind?: Kind | null;
  members?: Map<string, Place>;
  /** Where an outside resource lives. */
  home?: Place;
  /** It stands for several objects, such as all elements of an array. */
  many?: boolean;
  /** The first variable that held it. */
  variable?: TS.VariableDeclaration | TS.BindingElement;
  /** The instance from an earlier turn of the loop. */
  earlier?: Resource;
  movedFrom?: Resource;
  /** It was put somewhere, so the transformer does not destroy it as a temporary. */
  stranded?: boolean;
  /** It is the temporary of a full expression that has ended. */
  temporary?: boolean;
  /** It may have an owner that the analysis cannot follow, so it is no leak. */
  excused?: boolean;
  /** Only its being destroyed on some path would show that the function owns it. */
  doubtful?: boolean | undefined;
  /** Who else got a fresh value: someone who will destroy it, or someone who may just refer to it. */
  keeper?: "owner" | "other";
  /** It went somewhere that `uses` does not tell. */
  unfollowed?: boolean;
  /** It is memory from `scratch`, or it went through `move` or `own`. */
  intrinsic?: boolean;
  /** The closures that were made while it was alive and that may release it. */
  closures?: Set<TS.Node>;
  /** Only the callee's body shows that it is lent, so that must not stop a build. */
  inferred?: boolean;
  /** The keys under which a fresh container holds fresh values, where that is known. */
  parts?: readonly string[] | undefined;
  /** The statement that took it out of a field or a collection. */
  displaced?: Displacement;
  /** Work that was started on it and that nothing waits for. */
  pending?: { node: TS.Node; via: Via; awaitsBefore: number; certain: boolean }[];
}

/** A field, or a collection in one, lost a value. It is a leak if the field turns out to own its values. */
export interface Displacement {
  place: Place;
  node: TS.Node;
  how: "overwritten" | "cleared" | "removed" | "abandoned";
  /** The function itself put the value there, or tested that there is one. */
  certain: boolean;
  /** The fresh values in a local collection. */
  held?: Resource[];
  /** Where the constructor throws, for "abandoned". */
  exit?: TS.Node | undefined;
}

export interface Place extends Slot<Content> {
  /** "outer" is a variable of an enclosing function or module, or `this`. */
  readonly role: "local" | "outer" | "member" | "result";
  readonly name: string;
  /** The declaration of a local, or the first expression that named the place. */
  readonly node: TS.Node;
  /** What it held on entry. For a local, it stands in for a value that is not tracked. */
  readonly resource: Resource;
  readonly parent?: Resource | undefined;
  /** The same variable as the closures that capture it see it. */
  captures?: Capture[];
  /** The function around this one knows that it is captured. */
  captured?: boolean;
  /** The function has asked whether it holds something. */
  tested?: boolean;
  /** A closure assigns to it. */
  volatile?: boolean;
  /** Counts assignments, so that conditions from before one are not confused with those after. */
  version: number;
  reads: number;
  /** The first fresh value that it was given. */
  fresh?: Resource;
  /** It is a `using` variable or an `Owned` parameter. */
  owns?: Resource;
}

interface Capture {
  closure: TS.Node;
  inner: Place;
}

const SELF: readonly string[] = [];
export const linkTo = (resource: Resource, via: Via = "is"): Link => ({ resource, via, path: SELF });

/** The value may be this very resource. */
export const isDirect = (link: Link): boolean => link.via === "is" && link.path.length === 0;

const sameLink = (a: Link, b: Link): boolean =>
  a.resource === b.resource &&
  a.via === b.via &&
  a.from === b.from &&
  a.path.length === b.path.length &&
  a.path.every((key, index) => key === b.path[index]);

const MAX_LINKS = 32;
const MAX_PATH = 3;

export function union(a: Value, b: Value): Value {
  if (a.length === 0) return b;
  const added = b.filter((link) => !a.some((known) => sameLink(known, link)));
  if (added.length === 0) return a;
  const room = Math.max(0, MAX_LINKS - a.length);
  for (const { resource } of added.slice(room)) resource.excused = resource.unfollowed = true;
  return room === 0 ? a : [...a, ...added.slice(0, room)];
}

/** The value of an object or array that has `value` under `key`. */
export function nested(value: Value, key: string): Value {
  return value.flatMap((link) => {
    if (link.path.length < MAX_PATH) return { ...link, path: [key, ...link.path] };
    link.resource.excused = link.resource.unfollowed = true;
    return [];
  });
}

/** The one resource that a value certainly is, if it is any. */
export function soleResource(value: Value): Resource | undefined {
  let found: Link | undefined;
  for (const link of value) {
    if (!isDirect(link)) continue;
    if (found) return undefined;
    found = link;
  }
  return found?.resource;
}

/** The variable, parameter or `this` from which a chain of properties leads to a resource. */
export function rootOf(resource: Resource): Resource {
  while (resource.home?.parent) resource = resource.home.parent;
  return resource;
}

export const isThis = (resource: Resource | undefined): boolean =>
  resource?.home?.role === "outer" && resource.home.name === "this";

/** The field of `this` that a place is, or lies within. */
export function fieldAbove(place: Place | undefined): Place | undefined {
  while (place?.parent && !isThis(place.parent)) place = place.parent.home;
  return place?.parent ? place : undefined;
}

/** The function made it or holds it for a scope, so the function's own code decides when it ends. */
export const isLocal = (resource: Resource): boolean => resource.origin === "fresh" || resource.origin === "scoped";

/** The same relations, but none that could own. */
export const borrowed = (value: Value): Value =>
  value.map((link) => (link.via === "is" ? { ...link, via: "borrow" } : link));

export const vaguely = (value: Value): Value => value.map((link) => ({ ...link, vague: true }));
