/**
 * Strength reduction: an address that moves by a fixed step is no longer computed from its index in each round. It
 * becomes its first value plus the loop's counter, scaled as an addressing mode can, or else a pointer that is stepped.
 *
 * The address is that of an access that every round makes; those a constant away from it share it. So the first
 * address, and the pointer whenever it is still to be used, lie inside their object, where the collector sees them.
 */
import { newValue } from "../../ir/builder.js";
import { phisOf } from "../../ir/cfg.js";
import type { Value } from "../../ir/ir.js";
import type { MemoryAccess } from "../alias.js";
import type { Body } from "../body.js";
import { integerOf } from "../values.js";
import { distanceBetween, Evolution, type Stream } from "./evolution.js";
import { isKernel } from "./heat.js";
import { loopHas, shapeLoops } from "./shape.js";

const SCALES: readonly bigint[] = [1n, 2n, 4n, 8n];
const LARGEST_DISPLACEMENT = 2n ** 24n;
const LATEST_START = 2n ** 16n;
const MOST_POINTERS = 4;

/** The counter is `start + k` in round `k`. */
interface Counter {
  readonly phi: Value;
  readonly start: bigint;
}

export function reduceStrength(body: Body): boolean {
  let hasChanged = false;
  for (const shape of shapeLoops(body, (loop) => isKernel(body, loop) && loopHas(loop, hasComputedIndex))) {
    if (reduce(new Evolution(body, shape))) hasChanged = true;
  }
  return hasChanged;
}

/** Whether it is an access whose address takes more than an addressing mode and a phi. */
function hasComputedIndex(value: Value): value is MemoryAccess {
  if ((value.op !== "load" && value.op !== "store") || !value.aux.region.isElement) return false;
  if (value.args[0].op !== "offset") return false;
  let index = value.args[0].args[1];
  if (index.op === "shl" && (integerOf(index.args[1]) ?? 4n) < 4n) index = index.args[0];
  if (index.op === "add" && index.args[1].op === "const") index = index.args[0];
  if (index.op === "zext") index = index.args[0];
  return index.op === "add" || index.op === "sub" || index.op === "mul" || index.op === "shl" || index.op === "sext";
}

function reduce(evolution: Evolution): boolean {
  const counter = findCounter(evolution);
  let pointers = 0;
  let hasChanged = false;
  for (const family of familiesOf(evolution)) {
    const [leader] = family;
    const step = integerOf(leader.step) ?? 0n;
    if (counter !== undefined && SCALES.includes(step)) {
      redirect(family, scaledAddress(evolution, leader, counter), -counter.start * step);
    } else if (pointers++ < MOST_POINTERS) {
      redirect(family, steppedPointer(evolution, leader), 0n);
    } else continue;
    hasChanged = true;
  }
  return hasChanged;
}

/** It cannot wrap: each round reaches another element, so there are fewer than 2^31. */
function findCounter(evolution: Evolution): Counter | undefined {
  for (const phi of phisOf(evolution.shape.header)) {
    const progression = evolution.progression(phi);
    const start = progression && integerOf(progression.step) === 1n ? integerOf(progression.first) : undefined;
    if (start !== undefined && start >= 0n && start < LATEST_START) return { phi, start };
  }
  return undefined;
}

/** The streams that are worth reducing, with those together that lie a constant apart. */
function familiesOf(evolution: Evolution): Stream[][] {
  const { shape } = evolution;
  const families: Stream[][] = [];
  for (const block of shape.blocks) {
    for (const stream of block.values.filter(hasComputedIndex).map((access) => evolution.stream(access))) {
      if (stream === undefined) continue;
      const family = families.find(
        ([leader]) => isNear(leader, stream) && shape.precedes(leader.access, stream.access),
      );
      if (family !== undefined) family.push(stream);
      else if (shape.isOnSpine(block)) families.push([stream]);
    }
  }
  return families;
}

function isNear(a: Stream, b: Stream): boolean {
  const distance = distanceBetween(a, b);
  return distance !== undefined && -LARGEST_DISPLACEMENT < distance && distance < LARGEST_DISPLACEMENT;
}

function scaledAddress({ draft, shape }: Evolution, { access, first, step }: Stream, { phi }: Counter): Value {
  const { block } = access;
  const address = draft.binary(
    "offset",
    draft.place(first, shape.preheader),
    draft.binary("mul", draft.widen("zext", phi), step),
  );
  const rest = block.values.splice(block.values.indexOf(access));
  draft.place(address, block);
  block.values.push(...rest);
  return address;
}

function steppedPointer({ draft, shape }: Evolution, { first, step }: Stream): Value {
  const { header, preheader, latch } = shape;
  const phi = newValue(draft.body.func, header, "phi", "i64", [], undefined, undefined);
  const next = draft.body.op(latch, "offset", "i64", phi, draft.place(step, preheader));
  phi.args = header.predecessors.map((from) => (from === latch ? next : draft.place(first, preheader)));
  header.values.unshift(phi);
  return phi;
}

/** `address + shift` is where the operand of the first access of the family leads. */
function redirect(family: readonly Stream[], address: Value, shift: bigint): void {
  const base = BigInt(family[0].access.aux.offset) + shift - family[0].displacement;
  for (const { access, displacement } of family) {
    access.args[0] = address;
    access.aux = { ...access.aux, offset: Number(base + displacement) };
  }
}
