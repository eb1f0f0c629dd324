/**
 * mem2reg and scalar replacement: both turn the fields of an object that does not escape into SSA values. mem2reg takes
 * stack slots; scalar replacement also takes heap objects, whose allocations then are dead code.
 *
 * Many variables that are each assigned in a few of many arms would need a quadratic number of phi operands. Those stay
 * in memory, where most of them would end up anyway.
 */
import { table } from "../ir/cfg.js";
import type { Block, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import { type Candidates, type Field, findCandidates } from "./escape-analysis.js";
import { findJoins, renameVariables, type Variable } from "./ssa-construction.js";
import { become, EXTENSION, isNarrow, replace } from "./values.js";

/** A variable is sparse if its phis have more operands than this for each assignment. */
const MOST_OPERANDS_PER_ASSIGNMENT = 64;
const MOST_SPARSE_VARIABLES = 64;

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
  const inMemory = findSparse(body, variables);
  const promoted = variables.filter((variable) => !inMemory.has(variable));
  if (promoted.length === 0 && inMemory.size > 0) return false;
  renameVariables(body, promoted, (block) => rewriteBlock(body, block, candidates, inMemory));
  return true;
}

/** The sparse variables, if there are too many of them. */
function findSparse(body: Body, variables: readonly Variable[]): ReadonlySet<Variable> {
  if (variables.length <= MOST_SPARSE_VARIABLES) return new Set();
  const joins = findJoins(body, variables);
  const sparse = variables.filter(({ assignedIn }, index) => {
    const operands = joins[index].reduce((sum, { predecessors }) => sum + predecessors.length, 0);
    return operands > assignedIn.length * MOST_OPERANDS_PER_ASSIGNMENT;
  });
  return new Set(sparse.length > MOST_SPARSE_VARIABLES ? sparse : []);
}

function rewriteBlock(body: Body, block: Block, candidates: Candidates, inMemory: ReadonlySet<Variable>): void {
  const { values } = block;
  let kept = 0;
  for (const value of values) {
    if (value.op === "load" || value.op === "store") {
      const field = candidates[value.args[0].id]?.fieldAt[value.aux.offset];
      if (field !== undefined && !inMemory.has(field.variable) && !rewriteAccess(body, value, field)) continue;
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
