/** What the `build-*.ts` files share: the parse tree, names, and the nesting limit. */
import { ABSENT, type NodeId } from "../lr/tree.js";
import type { Diagnostics } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import type { Marks, Name, StatementOf } from "./ast.js";
import type { ParseTree } from "./parse.js";

/** Later stages recurse on the AST, and rely on this to stay within the stack. */
export const MAX_NESTING = 500;

export const NO_MARKS: Marks = { isPublic: false, attributes: [] };

class TooDeep extends Error {
  constructor(readonly span: Span) {
    super();
  }
}

function buildName(cx: AstBuilder, token: NodeId): Name {
  return cx.name(token);
}

export class AstBuilder {
  /** The binary nodes whose left operands are being built. One stack serves them all. */
  readonly spine: NodeId[] = [];
  #depth = 0;

  constructor(
    readonly tree: ParseTree,
    readonly diagnostics: Diagnostics,
    /** Whether a function's parts are built only when they are first read. */
    readonly isLazy = false,
  ) {}

  /** Each call is matched by one of `leave`. */
  enter(node: NodeId, levels = 1): void {
    this.#depth += levels;
    if (this.#depth > MAX_NESTING) throw new TooDeep(this.tree.tokens.span(this.tree.firstToken(node)));
  }

  leave(levels = 1): void {
    this.#depth -= levels;
  }

  /** Builds an item or a function's body. If it is nested too deeply, the whole of it becomes `invalid`. */
  guarded<T>(node: NodeId, build: (cx: AstBuilder, node: NodeId) => T): T | StatementOf<"invalid"> {
    const depth = this.#depth;
    const { length } = this.spine;
    try {
      return build(this, node);
    } catch (error) {
      if (!(error instanceof TooDeep)) throw error;
      this.#depth = depth;
      this.spine.length = length;
      this.diagnostics.error(error.span, `this is nested more than ${MAX_NESTING} levels deep`, {
        hints: ["move the inner parts into variables or functions of their own"],
      });
      return this.invalid(node);
    }
  }

  invalid(node: NodeId): StatementOf<"invalid"> {
    const { file, start, end } = this.tree.span(node);
    const names = new Map<string, Name>();
    for (const { 0: text, index } of this.tree.text(node).matchAll(/[\p{L}_][\p{L}\p{M}\p{N}_]*/gu)) {
      if (names.has(text)) continue;
      names.set(text, { kind: "name", file, start: start + index, end: start + index + text.length, text });
    }
    return { kind: "invalid", file, start, end, names: [...names.values()] };
  }

  name(token: NodeId): Name {
    const { file, starts, ends } = this.tree.tokens;
    const start = starts[~token];
    const end = ends[~token];
    return { kind: "name", file, start, end, text: file.text.slice(start, end) };
  }

  names(list: NodeId): Name[] {
    return this.list(list, buildName);
  }

  list<T>(list: NodeId, build: (cx: AstBuilder, node: NodeId) => T): T[] {
    const elements = this.tree.elements(list);
    const built = new Array<T>(elements.length);
    for (let index = 0; index < elements.length; index++) built[index] = build(this, elements[index]);
    return built;
  }

  optional<T>(node: NodeId, build: (cx: AstBuilder, node: NodeId) => T): T | undefined {
    return node === ABSENT ? undefined : build(this, node);
  }

  /** For a node that the grammar makes but this code does not know, which is a bug in the compiler. */
  unexpected(node: NodeId): never {
    throw new Error(`unexpected ${this.tree.label(node)} in the parse tree`);
  }
}
