/**
 * The mechanics of inlining: replaces calls by copies of their callees. Parameters become the arguments, each return
 * becomes a jump to the code after the call, and the results become phis there. The callee's slots move to the caller's
 * frame, which is sound because slots start uninitialised.
 */
import { newBlock } from "../ir/builder.js";
import { moveExit, setJump, table } from "../ir/cfg.js";
import type { Block, Func, Module, Value, ValueOf } from "../ir/ir.js";
import { Body } from "./body.js";
import { inlinedOrigins, type OriginMap } from "./inlined-origins.js";
import { append, replace } from "./values.js";

export type Call = ValueOf<"call">;

/** Each call is replaced by a copy of the body that it maps to, which must not be the caller's own. */
export function spliceCalls(body: Body, callees: ReadonlyMap<Call, Body>, module: Module): boolean {
  for (const block of new Set(Array.from(callees.keys(), (call) => call.block))) {
    const { values } = block;
    const ending = newBlock(body.func);
    moveExit(block, ending);
    block.values = [];
    let current = block;
    let inlined: Value | undefined;
    let results: Value[] = [];
    for (const value of values) {
      const callee = value.op === "call" ? callees.get(value) : undefined;
      if (callee !== undefined) {
        inlined = value;
        current.origin = value.origin;
        const origins = inlinedOrigins(body.func, callee.func, value.origin, module);
        [current, results] = copyInto(body, current, callee, value.args, origins);
      } else if (value.op === "result" && value.args[0] === inlined) replace(value, results[value.aux]);
      else append(current, value);
    }
    moveExit(ending, current);
  }
  if (callees.size > 0) body.graphChanged();
  return callees.size > 0;
}

/** A copy of a function as it is now, for inlining into itself. */
export function snapshot(original: Body): Body {
  const func: Func = { ...original.func, blocks: [], valueCount: 0, blockCount: 0 };
  func.blocks.push(newBlock(func));
  const body = new Body(func);
  const params = func.params.map((type, index) => body.add(body.entry, "param", type, [], index));
  const [last, results] = copyInto(body, func.blocks[1], original, params, (origin) => origin);
  last.exit = "return";
  last.controls = results;
  body.summary = original.summary;
  return body;
}

/** Copies the callee after `from`. Returns the block where control continues, and the results there. */
function copyInto(
  body: Body,
  from: Block,
  callee: Body,
  args: readonly Value[],
  originOf: OriginMap,
): [Block, Value[]] {
  const { blocks, blockCount, valueCount, results } = callee.func;
  const values = table(valueCount, body.entry.values[0]);
  const copies = table(blockCount, from);
  const copyOf = (value: Value): Value => values[value.id];
  const blockFor = (block: Block): Block => copies[block.id];
  for (const value of callee.entry.values) {
    if (value.op === "slot") values[value.id] = body.addLike(body.entry, value, []);
    else values[value.id] = value.op === "param" ? args[value.aux] : body.own(value);
  }
  const inner = blocks.slice(1);
  for (const block of inner) {
    const copy = body.newBlock(originOf(block.origin));
    copy.isCold = block.isCold;
    copies[block.id] = copy;
    for (const value of block.values) values[value.id] = body.addLike(copy, value, value.args);
    for (const value of copy.values) value.origin = originOf(value.origin);
  }
  const after = body.newBlock(from.origin);
  const phis = results.map((type) => body.op(after, "phi", type));
  setJump(from, blockFor(callee.entry.successors[0]));
  for (const block of inner) {
    const copy = blockFor(block);
    for (const value of copy.values) value.args = value.args.map(copyOf);
    copy.predecessors = block.predecessors.map(blockFor);
    if (block.exit === "return") {
      setJump(copy, after);
      after.predecessors.push(copy);
      for (const [index, phi] of phis.entries()) phi.args.push(copyOf(block.controls[index]));
    } else {
      copy.exit = block.exit;
      copy.cases = block.cases;
      copy.controls = block.controls.map(copyOf);
      copy.successors = block.successors.map(blockFor);
    }
  }
  return [after, phis];
}
