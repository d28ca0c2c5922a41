import type { Explanation, Location, Method, Part, ScopedValue, Step } from "../../analysis/explain/model.js";

interface Tree {
  label: string;
  children: Tree[];
}

type Where = (location: Location) => string;

export function render({ file, records, scopedValues, findings }: Explanation): string {
  const where: Where = (at) => (at.file === file ? `line ${at.line}` : `${at.file}:${at.line}`);
  const trees: Tree[] = records.map(({ name, at, async, steps }) => ({
    label: `${async ? "async " : ""}record ${name} (${where(at)})`,
    children: steps.length > 0 ? steps.map((step) => stepTree(step, where)) : [leaf("nothing to destroy")],
  }));
  if (scopedValues.length > 0) {
    trees.push({ label: "scoped values", children: scopedValues.map((value) => scopedTree(value, where)) });
  }
  if (findings.length > 0) {
    const children = findings.map(({ rule, message, at }) => leaf(`${where(at)}: [${rule}] ${message}`));
    trees.push({ label: "compile errors", children });
  }
  if (trees.length === 0) return `${file} has no records and no scoped values.`;
  return trees.map((tree) => linesOf(tree).join("\n")).join("\n\n");
}

function leaf(label: string): Tree {
  return { label, children: [] };
}

function linesOf({ label, children }: Tree): string[] {
  const below = children.flatMap((child, index) => {
    const [first, rest] = index === children.length - 1 ? ["└─ ", "   "] : ["├─ ", "│  "];
    return linesOf(child).map((line, row) => (row === 0 ? first : rest) + line);
  });
  return [label, ...below];
}

function stepTree(step: Step, where: Where): Tree {
  switch (step.kind) {
    case "field": {
      const head = `${step.class}.${step.name}: ${step.type} - ${step.role}`;
      return step.destroyedBy ? methodTree(`${head},`, step.destroyedBy, where) : leaf(`${head}: ${step.reason}`);
    }
    case "invariant":
    case "destructor":
      return leaf(`${step.class}[${step.kind}]() (${where(step.at)})`);
    case "onDestroy":
      return leaf(`onDestroy actions, last registered first (${where(step.at)})`);
    case "base":
      return leaf(`the dispose method of the base class ${step.class}`);
    case "compiled":
      return leaf(`the steps of ${step.class}, which is already compiled`);
  }
}

function methodTree(head: string, method: Method, where: Where): Tree {
  const children =
    method.kind === "chain"
      ? method.steps.map((step) => stepTree(step, where))
      : "parts" in method
        ? method.parts.map((part) => partTree(part, method.kind === "union", where))
        : [];
  return { label: `${head} ${phrase(method, where)}`, children };
}

function partTree({ name, type, destroyedBy }: Part, isUnionMember: boolean, where: Where): Tree {
  const head = isUnionMember ? `${type} -` : `${name}: ${type} -`;
  return destroyedBy ? methodTree(head, destroyedBy, where) : leaf(`${head} skipped`);
}

function phrase(method: Method, where: Where): string {
  switch (method.kind) {
    case "chain":
      return "destroyed by its chain";
    case "dispose":
    case "asyncDispose":
      return `destroyed by [Symbol.${method.kind}]()`;
    case "release":
      return "released to the scratch stack";
    case "overload":
      return `destroyed by the ${method.async ? "async " : ""}overload ${method.name} (${where(method.at)})`;
    case "elements":
      return "destroyed by element, last first";
    case "properties":
      return "destroyed by property, last first";
    case "union":
      return "destroyed as the member that is there";
    case "repeated":
      return "destroyed as shown above";
  }
}

function scopedTree({ kind, name, type, at, ends, givenUp, destroyedBy }: ScopedValue, where: Where): Tree {
  const when = { "scope.success": ", if nothing is thrown", "scope.failure": ", if something is thrown" }[
    kind as string
  ];
  const verb = type === null ? "runs" : "ends";
  const ending =
    ends.of === "thread"
      ? "ends with the process or worker"
      : `${verb} at ${where(ends.at)}, with its ${ends.of}${when ?? ""}`;
  const children = [leaf(ending), ...givenUp.map((use) => leaf(`unless given up by ${use.by}() at ${where(use.at)}`))];
  // A record's chain has a tree of its own.
  if (destroyedBy?.kind === "chain") children.push(leaf(phrase(destroyedBy, where)));
  else if (destroyedBy) children.push({ ...methodTree("", destroyedBy, where), label: phrase(destroyedBy, where) });
  return { label: `${where(at)}: ${kind} ${name}${type === null ? "" : `: ${type}`}`, children };
}
