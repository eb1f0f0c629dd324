/** Reads off a function's instructions which bytes belong to each line, each scope and each inlined call. */
import {
  type DebugInfo,
  type DebugScope,
  type DebugVariable,
  type InlinedCall,
  inlinedCallAt,
} from "../../ir/debug.js";
import type { Func } from "../../ir/ir.js";
import type { Span } from "../../source/file.js";
import type { MachineFunction } from "../instruction.js";
import type { Architecture } from "../object/architecture.js";
import type { Row, Sequence } from "./lines.js";

/** A debugger recurses along nested blocks. Deeper variables join the block at this depth, and so show too early. */
const MAX_DEPTH = 200;

export class Block {
  readonly variables: DebugVariable[] = [];
  readonly inner: Block[] = [];
  /** Starts and ends in turn, from the start of the function. */
  readonly bounds: number[] = [];
  readonly depth: number;

  constructor(
    readonly outer?: Block,
    readonly call?: InlinedCall,
  ) {
    this.depth = outer === undefined ? 0 : outer.depth + 1;
    outer?.inner.push(this);
  }
}

export interface Survey {
  readonly func: Func;
  readonly size: number;
  readonly sequences: readonly Sequence[];
  readonly body: Block;
}

/** `offsets` are those of the function's instructions, and of its end. */
export function survey(
  func: MachineFunction,
  offsets: readonly number[],
  debug: DebugInfo,
  architecture: Architecture,
): Survey {
  const blocks = new Blocks(debug);
  const sequences: Sequence[] = [];
  let rows: Row[] = [];
  const endSequence = (end: number): void => {
    blocks.enter(undefined, end);
    if (rows.length > 0) sequences.push({ func: func.symbol, end, rows });
    rows = [];
  };
  // A function of the runtime has lines only where code was inlined into it.
  const hasOwnLines = debug.parameters.has(func.symbol);
  // A debugger stops only at the start of a row, so each place that can be jumped to starts one.
  let isTarget = false;
  func.code.forEach((instruction, index) => {
    const { op, origin } = instruction;
    isTarget ||= op === "label";
    if (offsets[index] === offsets[index + 1]) return;
    const offset = offsets[index] - offsets[0];
    if (origin === undefined || !debug.scopes.has(origin)) {
      if (!hasOwnLines && rows.length > 0) endSequence(offset);
      return;
    }
    // Padding, a table or a jump between statements is no place to stop.
    if (op === "align" || op === "distance" || architecture.isJump(instruction)) return;
    // The line of an inlined call may have no code of its own, and must still take a breakpoint.
    for (const site of blocks.enter(debug.scopes.get(origin), offset)) {
      if (!isSameLine(rows.at(-1)?.origin, site, debug)) rows.push({ offset, origin: site });
    }
    if (isTarget || !isSameLine(rows.at(-1)?.origin, origin, debug)) rows.push({ offset, origin });
    isTarget = false;
  });
  const size = offsets[func.code.length] - offsets[0];
  // The prologue has a row of its own, by which a debugger knows where to stop on entry.
  const { origin } = func.symbol;
  const written = origin && origin.end > origin.start ? origin : undefined;
  if (hasOwnLines && rows.length > 0) rows.unshift({ offset: 0, origin: written ?? rows[0].origin });
  endSequence(size);
  return { func: func.symbol, size, sequences, body: blocks.body };
}

function isSameLine(a: Span | undefined, b: Span, debug: DebugInfo): boolean {
  if (a?.file !== b.file || a.file.lineAt(a.start) !== b.file.lineAt(b.start)) return false;
  return inlinedCallAt(a, debug) === inlinedCallAt(b, debug);
}

class Blocks {
  readonly body = new Block();
  readonly #known = new Map<DebugScope, Block>();
  #current = this.body;

  constructor(private readonly debug: DebugInfo) {}

  /**
   * Closes and opens blocks along the path between the current one and the scope's. Gives the sites of the inlined calls
   * that begin here, outermost first.
   */
  enter(scope: DebugScope | undefined, offset: number): Span[] {
    const sites: Span[] = [];
    let from: Block | undefined = this.#current;
    this.#current = this.#blockOf(scope);
    for (let to: Block | undefined = this.#current; from && to && from !== to; ) {
      if (from.depth >= to.depth) {
        from.bounds.push(offset);
        from = from.outer;
      } else {
        const site = to.call?.site;
        if (to.bounds.length === 0 && site !== undefined && this.debug.scopes.has(site)) sites.unshift(site);
        to.bounds.push(offset);
        to = to.outer;
      }
    }
    return sites;
  }

  #blockOf(scope: DebugScope | undefined): Block {
    const unknown: DebugScope[] = [];
    let known = scope;
    for (; known !== undefined && !this.#known.has(known); known = known.outer) unknown.push(known);
    let block = (known && this.#known.get(known)) ?? this.body;
    for (const each of unknown.reverse()) {
      if (block.depth < MAX_DEPTH) block = new Block(block, each.kind === "call" ? each : undefined);
      if (each.kind === "variable") block.variables.push(each.variable);
      this.#known.set(each, block);
    }
    return block;
  }
}
