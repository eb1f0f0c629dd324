/**
 * Escape analysis: finds the stack slots and heap objects that can be split into scalars, and their fields.
 *
 * An object qualifies if its address is used only by loads and stores at constant offsets, and any two of those touch
 * either the same bytes or none in common. Nothing else can then see it. An allocation in a loop qualifies too: its
 * address passes through no phi, so only the latest object can be reached.
 */
import { CELL_SIZE, scalarOf } from "../ir/builder.js";
import type { Cell, Value, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import { Variable } from "./ssa-construction.js";
import { allocatorOf, integerOf } from "./values.js";

const LARGEST_HEAP_OBJECT = 256;

export interface Field {
  readonly cell: Cell;
  readonly variable: Variable;
}

interface Candidate {
  readonly address: Value;
  readonly size: number;
  /** By offset; `undefined` where no field starts. */
  readonly fieldAt: (Field | undefined)[];
  readonly fields: Field[];
}

/** By the id of an object's address. An object is removed once it is found to escape. */
export type Candidates = (Candidate | undefined)[];

function sizeOf(value: Value, includesHeap: boolean): number | undefined {
  if (value.op === "slot") return value.aux;
  if (!includesHeap || allocatorOf(value) !== "allocate") return undefined;
  const size = integerOf(value.args[0].args[0]);
  return size !== undefined && size <= LARGEST_HEAP_OBJECT ? Number(size) : undefined;
}

/** Fills in `candidates`, and returns the objects that do not escape. */
export function findCandidates(body: Body, candidates: Candidates, includesHeap: boolean): Candidate[] {
  const found: Candidate[] = [];
  const phis: Value[] = [];
  for (const block of body.dominators.order) {
    for (const value of block.values) {
      if (value.op === "load" || value.op === "store") {
        const candidate = candidates[value.args[0].id];
        if (candidate !== undefined && !noteAccess(body, candidate, value)) candidates[value.args[0].id] = undefined;
        if (value.op === "store") candidates[value.args[1].id] = undefined;
        continue;
      }
      if (value.op === "phi") phis.push(value);
      for (const arg of value.args) candidates[arg.id] = undefined;
      const size = sizeOf(value, includesHeap);
      if (size === undefined) continue;
      const candidate: Candidate = { address: value, size, fieldAt: [], fields: [] };
      candidates[value.id] = candidate;
      found.push(candidate);
    }
    for (const control of block.controls) candidates[control.id] = undefined;
  }
  // An operand on a back edge is defined after its phi.
  for (const phi of phis) for (const arg of phi.args) candidates[arg.id] = undefined;
  return found.filter(({ address }) => candidates[address.id] !== undefined);
}

/** Records the field that an access touches. Returns whether the object can still be split into scalars. */
function noteAccess(body: Body, candidate: Candidate, access: ValueOf<"load"> | ValueOf<"store">): boolean {
  const { cell, offset, region } = access.aux;
  // Keep the header of a reallocated array of arrays: loop versioning reads its length to hoist a row's load.
  if (access.op === "store" && region.elements?.areRows && allocatorOf(access.args[1]) === "reallocate") return false;
  let field = candidate.fieldAt[offset];
  if (field === undefined) {
    if (!isVacant(candidate, offset, CELL_SIZE[cell])) return false;
    field = { cell, variable: new Variable(scalarOf(cell)) };
    if (access.op === "store") field.variable.scope = access.block;
    candidate.fieldAt[offset] = field;
    candidate.fields.push(field);
  }
  const { variable } = field;
  if (variable.scope && !body.dominators.dominates(variable.scope, access.block)) variable.scope = undefined;
  if (access.op === "store") variable.assignedIn.push(access.block);
  return cell === field.cell || CELL_SIZE[cell] === CELL_SIZE[field.cell];
}

function isVacant({ size, fieldAt }: Candidate, offset: number, bytes: number): boolean {
  if (offset < 0 || offset + bytes > size) return false;
  for (let start = Math.max(0, offset - 7); start < Math.min(offset + bytes, fieldAt.length); start++) {
    const other = fieldAt[start];
    if (other !== undefined && start + CELL_SIZE[other.cell] > offset) return false;
  }
  return true;
}
