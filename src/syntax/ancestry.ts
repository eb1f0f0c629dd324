/** The parent of each node of a program. Only hints and coverage need it, so the table is made on first use. */

import { SourceFile, type Span } from "../source/file.js";
import { remembered } from "../source/remembered.js";
import type * as ast from "./ast.js";

/** The nodes that have a `kind`. Others, such as arguments and arms, are skipped in the chain of parents. */
export type AnyNode = ast.Item | ast.Condition | ast.Pattern | ast.TypeExpression | ast.StringPiece;

const EXPRESSIONS: Readonly<Record<ast.Expression["kind"], true>> = {
  name: true,
  self: true,
  integer: true,
  float: true,
  string: true,
  bool: true,
  none: true,
  limit: true,
  unary: true,
  binary: true,
  try: true,
  spawn: true,
  conversion: true,
  call: true,
  member: true,
  index: true,
  typeApplication: true,
  embed: true,
  slice: true,
  tuple: true,
  array: true,
  repeat: true,
  map: true,
  lambda: true,
  ifExpression: true,
  matchExpression: true,
};

function isExpression(node: AnyNode): node is ast.Expression {
  return Object.hasOwn(EXPRESSIONS, node.kind);
}

/** Where a statement ends with its `;`, which the span of a simple one leaves out. Undefined if it has none. */
export function statementEnd({ kind, file, end }: AnyNode): number | undefined {
  if (/^(?:block|empty|invalid|if|match|loop|while|for\w+|defer)$/.test(kind)) return end;
  const semicolon = /(?:\s|\/\/.*\n|\/\*(?:[^*]|\*(?!\/))*\*\/)*;/y;
  semicolon.lastIndex = end;
  return semicolon.test(file.text) ? semicolon.lastIndex : undefined;
}

const tables = new WeakMap<ast.Program, Ancestry>();

export function ancestryOf(program: ast.Program): Ancestry {
  return remembered(tables, program, () => new Ancestry(program));
}

export class Ancestry {
  readonly #parents = new Map<Span, AnyNode | undefined>();
  readonly #names = new Map<string, ast.Name[]>();
  /** By the start of the method's name. */
  readonly #methodCalls = new Map<number, ast.Call>();

  constructor({ items }: ast.Program) {
    const pending: [part: unknown, parent: AnyNode | undefined][] = [[items, undefined]];
    for (const [part, parent] of pending) {
      if (typeof part !== "object" || part === null || part instanceof SourceFile) continue;
      const node = "kind" in part ? (part as AnyNode) : undefined;
      if (node) this.#parents.set(node, parent);
      if (node?.kind === "name") remembered(this.#names, node.text, () => []).push(node);
      if (node?.kind === "call" && node.callee.kind === "member") this.#methodCalls.set(node.callee.name.start, node);
      for (const child of Object.values(part)) pending.push([child, node ?? parent]);
    }
  }

  /** Each comes after its parent. */
  nodes(): AnyNode[] {
    return [...this.#parents.keys()] as AnyNode[];
  }

  /** Undefined for a span that is no node of the program. */
  nodeAt(span: Span): AnyNode | undefined {
    return this.#parents.has(span) ? (span as AnyNode) : undefined;
  }

  /**
   * Also finds a method call by the span that starts at its name, which the checker uses in a chain of several lines.
   */
  expressionAt(span: Span): ast.Expression | undefined {
    const call = this.#methodCalls.get(span.start);
    const node = this.nodeAt(span) ?? (call?.end === span.end && call.file === span.file ? call : undefined);
    return node && isExpression(node) ? node : undefined;
  }

  /** The whole chain of fields, calls and indexes that starts with the node. */
  chainAround(node: ast.Expression): ast.Expression {
    const parent = this.parentOf(node);
    if (parent?.kind === "call") return parent.callee === node ? this.chainAround(parent) : node;
    return parent && "object" in parent && parent.object === node ? this.chainAround(parent) : node;
  }

  /** Undefined for a top-level item. */
  parentOf(node: Span): AnyNode | undefined {
    return this.#parents.get(node);
  }

  /** Each place where the program has this name. */
  occurrences(name: string): readonly ast.Name[] {
    return this.#names.get(name) ?? [];
  }

  /** A name that can be declared anywhere in the file, since nothing in it has that name. */
  freshName(stem: string): string {
    let name = stem;
    for (let count = 2; this.#names.has(name); count++) name = `${stem}${count}`;
    return name;
  }

  /**
   * Whether a block could stand in its place. That is not so for the parts of a `for` head, or the jump after an `or`.
   */
  isStatement(node: AnyNode): boolean {
    const parent = this.parentOf(node);
    if (parent === undefined) return !("generics" in node) && node.kind !== "import";
    if (parent.kind === "if" || parent.kind === "match")
      return !isExpression(node) && node.kind !== "unwrap" && node.kind !== "patternTest";
    return parent.kind === "block" || (parent.kind !== "lambda" && "body" in parent && parent.body === node);
  }

  /** Whether a statement stands directly in a block or at the top level, rather than as the body of another. */
  isInSequence(statement: Span): boolean {
    return (this.parentOf(statement)?.kind ?? "block") === "block";
  }

  /** The function, if the node is part of the default of one of its parameters. */
  definitionWithDefault(node: Span): ast.FunctionDefinition | undefined {
    let owner = this.parentOf(node);
    while (owner && owner.kind !== "function") owner = this.parentOf(owner);
    const holds = ({ initial }: ast.Parameter) => initial && initial.start <= node.start && node.end <= initial.end;
    return owner?.parameters.some(holds) ? owner : undefined;
  }

  /** The call whose callee this is. */
  callOf(node: Span): ast.Call | undefined {
    const parent = this.parentOf(node);
    return parent?.kind === "call" && parent.callee === node ? parent : undefined;
  }
}
