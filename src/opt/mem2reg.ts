/**
 * mem2reg and scalar replacement: both turn the fields of an object that does not escape into SSA values. mem2reg takes
 * stack slots; scalar replacement also takes heap objects, whose allocations then are dead code.
 */
import { table } from "../ir/cfg.js";
import type { Block, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import { type Candidates, type Field, findCandidates } from "./escape-analysis.js";
import { renameVariables, type Variable } from "./ssa-construction.js";
import { become, EXTENSION, isNarrow, replace } from "./values.js";

/** Leaves copies, for the caller to remove. */
export function mem2reg(body: Body): boolean {
  return promote(body, false);
}

/** Leaves copies, for the caller to remove. */
export function replaceScalars(body: Body): boolean {
  return body.summary.objects > 0 && promote(body, true);
}

function promote(body: Body, includesHeap: boolean): boolean {
  const candidates: Candidates = table(body.func.valueCount, undefined);
  const found = findCandidates(body, candidates, includesHeap);
  if (found.length === 0) return false;
  const variables: Variable[] = [];
  for (const { address, fields } of found) {
    for (const { variable } of fields) {
      if (address.op !== "slot") {
        variable.scope = address.block;
        variable.assignedIn.push(address.block);
      }
      variables.push(variable);
    }
  }
  renameVariables(body, variables, (block) => rewriteBlock(body, block, candidates));
  return true;
}

function rewriteBlock(body: Body, block: Block, candidates: Candidates): void {
  const { values } = block;
  let kept = 0;
  for (const value of values) {
    if (value.op === "load" || value.op === "store") {
      const field = candidates[value.args[0].id]?.fieldAt[value.aux.offset];
      if (field !== undefined && !rewriteAccess(body, value, field)) continue;
    } else if (value.op === "result") {
      const fields = candidates[value.id]?.fields ?? [];
      for (const { variable } of fields) variable.write(block, body.zero(variable.type));
    }
    values[kept++] = value;
  }
  values.length = kept;
}

/** Returns whether the access has become a conversion, which stays in its block. */
function rewriteAccess(body: Body, access: ValueOf<"load"> | ValueOf<"store">, { cell, variable }: Field): boolean {
  if (access.op === "load") {
    const current = variable.read(body, access.block);
    const loaded = access.aux.cell;
    if (loaded === cell) replace(access, current);
    else become(access, isNarrow(loaded) ? EXTENSION[loaded] : "bitcast", [current]);
    return loaded !== cell;
  }
  const stored = access.args[1];
  const needsConversion = isNarrow(cell) || stored.type !== variable.type;
  if (needsConversion) {
    become(access, isNarrow(cell) ? EXTENSION[cell] : "bitcast", [stored]);
    access.type = variable.type;
  }
  variable.write(access.block, needsConversion ? access : stored);
  return needsConversion;
}
