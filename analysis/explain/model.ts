// What `ts-dtor explain --json` prints.
import type TS from "typescript";

/** Lines and columns count from 1. */
export interface Location {
  file: string;
  line: number;
  column: number;
}

/** How a value is destroyed. */
export type Method =
  | { kind: "chain"; steps: Step[] }
  /** "release" gives scratch memory back. */
  | { kind: "dispose" | "asyncDispose" | "release" }
  | { kind: "overload"; name: string; async: boolean; at: Location }
  | { kind: "elements" | "properties" | "union"; parts: Part[] }
  /** The same type was spelled out earlier in this tree, or contains itself. */
  | { kind: "repeated" };

export interface Part {
  name: string;
  type: string;
  destroyedBy: Method | null;
}

export interface FieldStep extends Part {
  kind: "field";
  class: string;
  at: Location;
  role: "owned" | "borrowed" | "manual" | "skipped";
  reason: string;
}

/** "base" is the dispose method of a class that is no record. "compiled" is what a declaration file does not show. */
export interface CallStep {
  kind: "invariant" | "onDestroy" | "destructor" | "base" | "compiled";
  class: string;
  at: Location;
}

export type Step = FieldStep | CallStep;

interface RecordExplanation {
  name: string;
  at: Location;
  async: boolean;
  /** In the order in which they run. */
  steps: Step[];
}

export interface ScopedValue {
  kind:
    | "using"
    | "await using"
    | "parameter"
    | "temporary"
    | "scope.exit"
    | "scope.success"
    | "scope.failure"
    | "untilExit";
  name: string;
  /** Null for a scope action. */
  type: string | null;
  at: Location;
  ends: { of: "block" | "function" | "loop" | "iteration" | "module" | "expression"; at: Location } | { of: "thread" };
  /** Where it is given up earlier, on the paths that get there. */
  givenUp: { by: string; at: Location }[];
  destroyedBy: Method | null;
}

export interface Explanation {
  file: string;
  records: RecordExplanation[];
  scopedValues: ScopedValue[];
  findings: { rule: string; message: string; at: Location }[];
}

/** Says where a position is. By default that is the node's start. */
export type Locate = (node: TS.Node, position?: number) => Location;
