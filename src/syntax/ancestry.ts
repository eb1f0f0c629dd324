/** What stands round each node of a program. Only hints ask, so the table is made at the first question. */
import { SourceFile, type Span } from "../source/file.js";
import type * as ast from "./ast.js";

/** The nodes that have a kind. The rest, such as arguments and arms, are looked through. */
export type AnyNode = ast.Item | ast.Expression | ast.Unwrap | ast.Pattern | ast.TypeExpression | ast.StringPiece;

const tables = new WeakMap<ast.Program, Ancestry>();

export function ancestryOf(program: ast.Program): Ancestry {
  const ancestry = tables.get(program) ?? new Ancestry(program);
  tables.set(program, ancestry);
  return ancestry;
}

export class Ancestry {
  readonly #parents = new Map<Span, AnyNode | undefined>();
  readonly #names = new Map<string, ast.Name[]>();

  constructor({ items }: ast.Program) {
    const pending: [part: unknown, parent: AnyNode | undefined][] = [[items, undefined]];
    for (const [part, parent] of pending) {
      if (typeof part !== "object" || part === null || part instanceof SourceFile) continue;
      const node = "kind" in part ? (part as AnyNode) : undefined;
      if (node) this.#parents.set(node, parent);
      if (node?.kind === "name") this.#addName(node);
      for (const child of Object.values(part)) pending.push([child, node ?? parent]);
    }
  }

  #addName(name: ast.Name): void {
    const others = this.#names.get(name.text);
    if (others) others.push(name);
    else this.#names.set(name.text, [name]);
  }

  /** Undefined for a span that is no node of the program. */
  nodeAt(span: Span): AnyNode | undefined {
    return this.#parents.has(span) ? (span as AnyNode) : undefined;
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

  /** Whether a statement stands directly in a block or at the top level, rather than as the body of another. */
  isInSequence(statement: Span): boolean {
    return (this.parentOf(statement)?.kind ?? "block") === "block";
  }

  /** The call whose callee this is. */
  callOf(node: Span): ast.Call | undefined {
    const parent = this.parentOf(node);
    return parent?.kind === "call" && parent.callee === node ? parent : undefined;
  }
}
