/**
 * Keeps the fields of slots, and of heap objects that do not escape, in SSA values instead of memory.
 *
 * An object qualifies if its address is used only by loads and stores at constant offsets whose bytes coincide or lie
 * apart. Nothing else can then see it. An allocation in a loop qualifies too: its address passes through no phi, so
 * only the latest object can be reached.
 */
import { CELL_SIZE, scalarOf } from "../ir/builder.js";
import { table } from "../ir/cfg.js";
import type { Block, Cell, Value, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import { allocatorOf, become, integerOf, replace } from "./values.js";
import { renameVariables, Variable } from "./variables.js";

export const EXTENSION = { i8: "sext8", u8: "zext8", i16: "sext16", u16: "zext16" } as const;

export function isNarrow(cell: Cell): cell is keyof typeof EXTENSION {
  return CELL_SIZE[cell] < 4;
}

const LARGEST_HEAP_OBJECT = 256;

interface Field {
  readonly cell: Cell;
  readonly variable: Variable;
}

interface Candidate {
  readonly address: Value;
  readonly size: number;
  /** By offset, with holes. */
  readonly fieldAt: (Field | undefined)[];
  readonly fields: Field[];
}

/** By the id of an object's address. An object that turns out not to qualify is taken out. */
type Candidates = (Candidate | undefined)[];

/** Leaves copies, for the caller to sweep or simplify. */
export function promoteSlots(body: Body): boolean {
  return promote(body, false);
}

/** Leaves copies, for the caller to sweep or simplify. */
export function promoteObjects(body: Body): boolean {
  return body.census.objects > 0 && promote(body, true);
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

function sizeOf(value: Value, includesHeap: boolean): number | undefined {
  if (value.op === "slot") return value.aux;
  if (!includesHeap || allocatorOf(value) !== "allocate") return undefined;
  const size = integerOf(value.args[0].args[0]);
  return size !== undefined && size <= LARGEST_HEAP_OBJECT ? Number(size) : undefined;
}

function findCandidates(body: Body, candidates: Candidates, includesHeap: boolean): Candidate[] {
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

/** Returns whether the object still qualifies. */
function noteAccess(body: Body, candidate: Candidate, access: ValueOf<"load"> | ValueOf<"store">): boolean {
  const { cell, offset, region } = access.aux;
  // Once a table has grown, only its header tells how far its rows reach, which a loop needs to load one early.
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
