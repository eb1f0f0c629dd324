/** Reads off a function's instructions which bytes belong to each line and to each scope. */

import type { DebugInfo, DebugScope, DebugVariable } from "../../ir/debug.js";
import { alignUp } from "../../machine/object/bytes.js";
import type { Span } from "../../source/file.js";
import { measure } from "../encode/measure.js";
import type { MachineFunction } from "../instruction.js";
import type { Row, Sequence } from "./lines.js";

/** A debugger recurses along nested blocks. Deeper variables join the block at this depth, and so show too early. */
const MAX_DEPTH = 200;

export class Block {
  readonly variables: DebugVariable[] = [];
  readonly inner: Block[] = [];
  /** Starts and ends in turn, from the start of the function. */
  readonly bounds: number[] = [];
  readonly depth: number;

  constructor(readonly outer?: Block) {
    this.depth = outer === undefined ? 0 : outer.depth + 1;
    outer?.inner.push(this);
  }
}

export interface Survey extends Sequence {
  readonly body: Block;
}

export function surveyAll(functions: readonly MachineFunction[], debug: DebugInfo): Survey[] {
  let end = 0;
  return functions.map((func) => {
    const start = alignUp(end, func.alignment);
    const result = survey(func, measure(func, start).lengths, debug);
    end = start + result.size;
    return result;
  });
}

function survey(func: MachineFunction, lengths: readonly number[], { scopes }: DebugInfo): Survey {
  const blocks = new Blocks();
  const rows: Row[] = [];
  let offset = 0;
  // A debugger stops only at the start of a row, so each place that can be jumped to starts one.
  let isTarget = false;
  func.code.forEach(({ op, origin }, index) => {
    isTarget ||= op === "label";
    // A jump between statements is no place to stop.
    if (origin !== undefined && scopes.has(origin) && lengths[index] > 0 && op !== "jmp" && op !== "align") {
      if (isTarget || !isSameLine(rows.at(-1)?.origin, origin)) rows.push({ offset, origin });
      isTarget = false;
      blocks.enter(scopes.get(origin), offset);
    }
    offset += lengths[index];
  });
  blocks.enter(undefined, offset);
  // The prologue has a row of its own, by which a debugger knows where to stop on entry.
  const { origin } = func.symbol;
  const written = origin && origin.end > origin.start ? origin : undefined;
  if (rows.length > 0) rows.unshift({ offset: 0, origin: written ?? rows[0].origin });
  return { func: func.symbol, size: offset, rows, body: blocks.body };
}

function isSameLine(a: Span | undefined, b: Span): boolean {
  return a?.file === b.file && a.file.lineAt(a.start) === b.file.lineAt(b.start);
}

class Blocks {
  readonly body = new Block();
  readonly #known = new Map<DebugScope, Block>();
  #current = this.body;

  /** Closes and opens blocks along the path between the current one and the scope's. */
  enter(scope: DebugScope | undefined, offset: number): void {
    let from: Block | undefined = this.#current;
    this.#current = this.#blockOf(scope);
    for (let to: Block | undefined = this.#current; from && to && from !== to; ) {
      if (from.depth >= to.depth) {
        from.bounds.push(offset);
        from = from.outer;
      } else {
        to.bounds.push(offset);
        to = to.outer;
      }
    }
  }

  #blockOf(scope: DebugScope | undefined): Block {
    const unknown: DebugScope[] = [];
    let known = scope;
    for (; known !== undefined && !this.#known.has(known); known = known.outer) unknown.push(known);
    let block = (known && this.#known.get(known)) ?? this.body;
    for (const each of unknown.reverse()) {
      if (block.depth < MAX_DEPTH) block = new Block(block);
      block.variables.push(each.variable);
      this.#known.set(each, block);
    }
    return block;
  }
}
