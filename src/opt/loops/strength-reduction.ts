/**
 * Strength reduction: an address that moves by a fixed step is no longer computed from its index in each iteration. It
 * becomes a base plus the loop's counter times 1, 2, 4 or 8, which a back end may fold into an addressing mode, or else
 * a pointer that is incremented.
 *
 * Only the address of an access that every iteration makes is rewritten; accesses at a constant distance share it. So
 * the base, and the pointer while it is still needed, lie inside their object, where the collector recognises them.
 */
import { newValue } from "../../ir/builder.js";
import { phisOf } from "../../ir/cfg.js";
import type { Value } from "../../ir/ir.js";
import type { MemoryAccess } from "../alias.js";
import type { Body } from "../body.js";
import { integerOf } from "../values.js";
import { canonicalLoops, loopHas } from "./canonical.js";
import { isKernel } from "./hotness.js";
import { distanceBetween, InductionAnalysis, type Stream } from "./induction.js";

const SCALES: readonly bigint[] = [1n, 2n, 4n, 8n];
const LARGEST_DISPLACEMENT = 2n ** 24n;
const LATEST_START = 2n ** 16n;
const MOST_POINTERS = 4;

/** The counter is `start + k` in iteration `k`. */
interface Counter {
  readonly phi: Value;
  readonly start: bigint;
}

export function reduceStrength(body: Body): boolean {
  let hasChanged = false;
  for (const loop of canonicalLoops(body, (loop) => isKernel(body, loop) && loopHas(loop, hasComputedIndex))) {
    if (reduce(new InductionAnalysis(body, loop))) hasChanged = true;
  }
  return hasChanged;
}

/** Whether it is an array access whose index takes more arithmetic than a small scale and a constant offset. */
function hasComputedIndex(value: Value): value is MemoryAccess {
  if ((value.op !== "load" && value.op !== "store") || !value.aux.region.isElement) return false;
  if (value.args[0].op !== "offset") return false;
  let index = value.args[0].args[1];
  if (index.op === "shl" && (integerOf(index.args[1]) ?? 4n) < 4n) index = index.args[0];
  if (index.op === "add" && index.args[1].op === "const") index = index.args[0];
  if (index.op === "zext") index = index.args[0];
  return index.op === "add" || index.op === "sub" || index.op === "mul" || index.op === "shl" || index.op === "sext";
}

function reduce(induction: InductionAnalysis): boolean {
  const counter = findCounter(induction);
  let pointers = 0;
  let hasChanged = false;
  for (const group of groupsOf(induction)) {
    const [leader] = group;
    const step = integerOf(leader.step) ?? 0n;
    if (counter !== undefined && SCALES.includes(step)) {
      redirect(group, scaledAddress(induction, leader, counter), -counter.start * step);
    } else if (pointers++ < MOST_POINTERS) {
      redirect(group, steppedPointer(induction, leader), 0n);
    } else continue;
    hasChanged = true;
  }
  return hasChanged;
}

/**
 * A counter that steps by 1. It cannot wrap: each iteration accesses another element, and there are fewer than 2^31.
 */
function findCounter(induction: InductionAnalysis): Counter | undefined {
  for (const phi of phisOf(induction.loop.header)) {
    const variable = induction.variableOf(phi);
    const start = variable && integerOf(variable.step) === 1n ? integerOf(variable.first) : undefined;
    if (start !== undefined && start >= 0n && start < LATEST_START) return { phi, start };
  }
  return undefined;
}

/** The streams that are worth reducing, grouped so that those of a group lie a constant distance apart. */
function groupsOf(induction: InductionAnalysis): Stream[][] {
  const { loop } = induction;
  const groups: Stream[][] = [];
  for (const block of loop.blocks) {
    for (const stream of block.values.filter(hasComputedIndex).map((access) => induction.stream(access))) {
      if (stream === undefined) continue;
      const group = groups.find(([leader]) => isNear(leader, stream) && loop.precedes(leader.access, stream.access));
      if (group !== undefined) group.push(stream);
      else if (loop.runsEveryIteration(block)) groups.push([stream]);
    }
  }
  return groups;
}

function isNear(a: Stream, b: Stream): boolean {
  const distance = distanceBetween(a, b);
  return distance !== undefined && -LARGEST_DISPLACEMENT < distance && distance < LARGEST_DISPLACEMENT;
}

function scaledAddress({ draft, loop }: InductionAnalysis, { access, first, step }: Stream, { phi }: Counter): Value {
  const { block } = access;
  const address = draft.binary(
    "offset",
    draft.place(first, loop.preheader),
    draft.binary("mul", draft.widen("zext", phi), step),
  );
  const rest = block.values.splice(block.values.indexOf(access));
  draft.place(address, block);
  block.values.push(...rest);
  return address;
}

function steppedPointer({ draft, loop }: InductionAnalysis, { first, step }: Stream): Value {
  const { header, preheader, latch } = loop;
  const phi = newValue(draft.body.func, header, "phi", "i64", [], undefined, undefined);
  const next = draft.body.op(latch, "offset", "i64", phi, draft.place(step, preheader));
  phi.args = header.predecessors.map((from) => (from === latch ? next : draft.place(first, preheader)));
  header.values.unshift(phi);
  return phi;
}

/** Makes all accesses of a group use `address`. The first one's old address operand equals `address + shift`. */
function redirect(group: readonly Stream[], address: Value, shift: bigint): void {
  const base = BigInt(group[0].access.aux.offset) + shift - group[0].displacement;
  for (const { access, displacement } of group) {
    access.args[0] = address;
    access.aux = { ...access.aux, offset: Number(base + displacement) };
  }
}
