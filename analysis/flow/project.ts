// Analyses each function of a program at most once, when it or one of its callers is checked.
import type TS from "typescript";
import type { FileContext } from "../context.js";
import { memo } from "../memo.js";
import type { Settings } from "../settings.js";
import { isFunctionWithBody } from "../syntax.js";
import type { Facts } from "../types/facts.js";
import { Hierarchy } from "../types/hierarchy.js";
import { Precedents } from "../types/precedents.js";
import { Resources } from "../types/resources.js";
import { Frame } from "./frame.js";
import { runFunction } from "./functions.js";
import { fieldGetters } from "./syntax.js";

/** How long a chain of callees is followed, and one of questions about them. The limits keep the call stack short. */
const MAX_DEPTH = 24;
const MAX_QUESTIONS = 64;

export class Project {
  readonly ts: typeof TS;
  readonly facts: Facts;
  readonly settings: Settings;
  readonly types: Resources;
  readonly hierarchy: Hierarchy;
  readonly precedents: Precedents;
  /** Whether lint findings are wanted. A compile error never depends on another function's body. */
  readonly lints: boolean;
  /** Whether the program includes ts-dtor. */
  readonly optsIn: boolean;
  private readonly frames = new Map<TS.Node, Frame>();
  private readonly caches = new Map<unknown, Map<unknown, unknown>>();
  private depth = 0;
  private questions = 0;

  /** Only the parts of `context` that are the same for every file are read. */
  constructor(readonly context: FileContext) {
    const { ts, facts, settings, mode } = context;
    this.ts = ts;
    this.facts = facts;
    this.lints = mode === "lint";
    this.settings = this.lints ? settings : {};
    this.optsIn = facts.vocabulary.inProgram();
    this.types = new Resources(facts, this.settings);
    this.hierarchy = new Hierarchy(facts);
    this.precedents = new Precedents(facts, this.hierarchy);
  }

  /** A record's getter lends, so only that of an ordinary class is another name for its field. */
  readonly gettersOf = memo((node: TS.ClassLikeDeclaration): Map<string, string> => {
    const getters = fieldGetters(this.ts, node);
    return getters.size > 0 && this.facts.records.classOf(node) ? new Map() : getters;
  });

  frameOf(node: TS.Node): Frame {
    if (this.ts.isConstructorDeclaration(node)) node = node.parent;
    let frame = this.frames.get(node);
    if (!frame) {
      this.frames.set(node, (frame = new Frame(this, node)));
      runFunction(frame);
      frame.done = true;
    }
    return frame;
  }

  /** Without lints no file reads the frames of another, and they are most of what the analysis allocates. */
  forgetFrames(): void {
    this.frames.clear();
  }

  /** The finished analysis of a function that is called, or `undefined` if the call is recursive or too deep. */
  callee(node: TS.Node): Frame | undefined {
    if (!this.lints) return undefined;
    const known = this.frames.get(this.ts.isConstructorDeclaration(node) ? node.parent : node);
    if (known) return known.done ? known : undefined;
    if (this.depth >= MAX_DEPTH) return undefined;
    this.depth++;
    try {
      // A function needs its closures to be finished, so it must never be started from inside one.
      const enclosing = this.ts.findAncestor(node.parent, (parent) => isFunctionWithBody(this.ts, parent));
      if (enclosing && enclosing !== node) this.callee(enclosing);
      const frame = this.frameOf(node);
      return frame.done ? frame : undefined;
    } finally {
      this.depth--;
    }
  }

  /** Remembers the answer to a question. While it is being worked out, asking again gives `meanwhile`. */
  cached<V>(question: unknown, key: unknown, meanwhile: V, compute: () => V): V {
    let cache = this.caches.get(question);
    if (!cache) this.caches.set(question, (cache = new Map()));
    if (cache.has(key)) return cache.get(key) as V;
    if (this.questions >= MAX_QUESTIONS) return meanwhile;
    cache.set(key, meanwhile);
    this.questions++;
    try {
      cache.set(key, compute());
    } finally {
      this.questions--;
    }
    return cache.get(key) as V;
  }
}
