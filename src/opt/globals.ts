/**
 * Global optimisation, for the globals whose address is used only to load and store.
 *
 * Every access to such a global is known, so it gets an alias class of its own. Stores to a field that is never loaded
 * are removed, and a field that only ever holds its initial value is replaced by that constant.
 */
import { CELL_SIZE } from "../ir/builder.js";
import { type Data, type Region, SEALED, type Value } from "../ir/ir.js";
import type { MemoryAccess } from "./alias.js";
import type { Body } from "./body.js";
import { initialValue } from "./constant-folding.js";
import type { Program } from "./program.js";
import { simplify } from "./simplify.js";
import { cleanUp } from "./simplify-cfg.js";
import { replace } from "./values.js";

interface Use {
  readonly body: Body;
  readonly access: MemoryAccess;
}

export function optimiseGlobals(program: Program): void {
  program.prune();
  // The mod/ref summaries name the old regions, so they are about to be wrong.
  program.summarise(undefined);
  const scanned = new Set(program.module.data.flatMap((data) => program.symbolsIn(data)));
  const changed = new Set<Body>();
  for (const [data, uses] of findUses(program)) {
    const region: Region = { name: data.name, parent: SEALED, isFrozen: false };
    for (const { access } of uses) access.aux = { cell: access.aux.cell, offset: access.aux.offset, region };
    for (const field of fieldsOf(uses)) {
      // A global that the collector scans keeps objects alive, so its stores matter even if nothing loads it.
      const isUnread = !scanned.has(data) && field.every(({ access }) => access.op === "store");
      if (!isUnread && !field.every((use) => keepsInitialValue(data, use))) continue;
      for (const { body, access } of field) {
        replace(access, initialValue(body, data, access.aux) ?? body.zero("i32"));
        changed.add(body);
      }
    }
  }
  for (const body of changed) {
    simplify(body, program);
    cleanUp(body);
  }
}

function keepsInitialValue(data: Data, { body, access }: Use): boolean {
  const initial = initialValue(body, data, access.aux);
  return initial !== undefined && (access.op === "load" || access.args[1] === initial);
}

function globalOf(value: Value): Data | undefined {
  return value.op === "address" && value.aux.kind === "data" && value.aux.isWritable ? value.aux : undefined;
}

function findUses({ bodies }: Program): Map<Data, Use[]> {
  const uses = new Map<Data, Use[]>();
  const escaped = new Set<Data | undefined>();
  for (const body of bodies.values()) {
    if (!body.summary.memoryOperations.some(globalOf)) continue;
    for (const block of body.func.blocks) {
      for (const value of block.values) {
        const isAccess = value.op === "load" || value.op === "store";
        for (let index = isAccess ? 1 : 0; index < value.args.length; index++) escaped.add(globalOf(value.args[index]));
        const data = isAccess ? globalOf(value.args[0]) : undefined;
        if (data === undefined || !isAccess) continue;
        const known = uses.get(data);
        if (known === undefined) uses.set(data, [{ body, access: value }]);
        else known.push({ body, access: value });
      }
      for (const control of block.controls) escaped.add(globalOf(control));
    }
  }
  for (const data of escaped) if (data !== undefined) uses.delete(data);
  return uses;
}

/** Groups the accesses so that those of different groups share no byte. */
function fieldsOf(uses: readonly Use[]): Use[][] {
  const fields: Use[][] = [];
  let end = -Infinity;
  for (const use of uses.toSorted((a, b) => a.access.aux.offset - b.access.aux.offset)) {
    const { offset, cell } = use.access.aux;
    if (offset >= end) fields.push([]);
    fields[fields.length - 1].push(use);
    end = Math.max(end, offset + CELL_SIZE[cell]);
  }
  return fields;
}
