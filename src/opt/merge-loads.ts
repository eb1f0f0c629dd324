/**
 * Load merging: an integer that is put together from adjacent bytes, as `a[i] | a[i + 1] << 8` is, becomes one load. If the
 * bytes stand in the opposite order, a `bswap` follows.
 *
 * The wide load goes where the last of the narrow ones was. By then all their checks have passed, and nothing has written
 * memory since the first.
 */
import { newValue } from "../ir/builder.js";
import { widthOf } from "../ir/evaluate.js";
import type { Block, PlainOp, Value, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import { behaviourOf, integerOf, replace } from "./values.js";

const CELLS = { 2: "u16", 4: "i32", 8: "i64" } as const;

/** A byte of an integer: the load that gives it, and how many bits it is shifted up. */
interface Byte {
  readonly load: ValueOf<"load">;
  readonly shift: number;
}

/** An address as `object + index + distance`. */
interface Place {
  readonly object: Value;
  readonly index: Value | undefined;
  readonly distance: bigint;
}

export function mergeLoads(body: Body): boolean {
  if (body.summary.loads < 2) return false;
  let hasChanged = false;
  for (const block of body.func.blocks) {
    const timeline = timelineOf(block);
    if (timeline.size < 2) continue;
    const added = new Map<Value, Value[]>();
    // From the end, so that a whole word is found before its halves.
    for (const value of block.values.filter(isJoin).reverse()) merge(body, value, timeline, added);
    if (added.size === 0) continue;
    block.values = block.values.flatMap((value) => [value, ...(added.get(value) ?? [])]);
    hasChanged = true;
  }
  return hasChanged;
}

/** For each load of a byte in a block: its position, and how often memory may have been written before it. */
type Timeline = ReadonlyMap<Value, { readonly position: number; readonly epoch: number }>;

function timelineOf({ values }: Block): Timeline {
  const timeline = new Map<Value, { position: number; epoch: number }>();
  let epoch = 0;
  for (const value of values) {
    if (value.op === "load" && value.aux.cell === "u8") timeline.set(value, { position: timeline.size, epoch });
    else if (value.op !== "check" && behaviourOf(value.op) === "effect") epoch++;
  }
  return timeline;
}

/** These are all the same for operands that share no bits. */
function isJoin({ op }: Value): boolean {
  return op === "or" || op === "add" || op === "xor";
}

/** Adds the bytes that make up a value, or returns false if it has other parts. */
function collect(value: Value, shift: number, bytes: Byte[], depth = 0): boolean {
  const { op, args } = value;
  if (bytes.length === 8 || depth > 12) return false;
  if (value.op === "load") return value.aux.cell === "u8" && bytes.push({ load: value, shift }) > 0;
  if (op === "zext") return args[0].op === "load" && collect(args[0], shift, bytes, depth + 1);
  if (isJoin(value)) return args.every((operand) => collect(operand, shift, bytes, depth + 1));
  const count = op === "shl" ? integerOf(args[1]) : undefined;
  return count !== undefined && collect(args[0], shift + (Number(count) & (widthOf(value.type) - 1)), bytes, depth + 1);
}

/**
 * A 32-bit index may wrap before it is extended. But an array has fewer than 2^31 elements, so two indices that are both
 * within it are as far apart as they seem.
 */
function placeOf({ args: [address], aux }: ValueOf<"load">): Place {
  let distance = BigInt(aux.offset);
  if (address.op !== "offset") return { object: address, index: undefined, distance };
  let index = address.args[1];
  for (let depth = 0; depth < 3; depth++) {
    const addend = index.op === "add" ? integerOf(index.args[1]) : undefined;
    const isExtension = aux.region.isElement && (index.op === "sext" || index.op === "zext");
    if (addend === undefined && !isExtension) break;
    distance += addend ?? 0n;
    index = index.args[0];
  }
  return { object: address.args[0], index, distance };
}

/** 1 if each byte lies right above the one before it in memory, -1 if right below, and else 0. */
function directionOf(loads: readonly ValueOf<"load">[]): number {
  const places = loads.map(placeOf);
  const [{ object, index, distance }] = places;
  const isOneArray = places.every(
    (place, at) => place.object === object && place.index === index && loads[at].aux.region === loads[0].aux.region,
  );
  const runs = (step: number): boolean => places.every((place, at) => place.distance === distance + BigInt(step * at));
  return !isOneArray ? 0 : runs(1) ? 1 : runs(-1) ? -1 : 0;
}

/** `added` gets the new values, under the one that they are to follow. */
function merge(body: Body, joined: Value, timeline: Timeline, added: Map<Value, Value[]>): void {
  const bytes: Byte[] = [];
  if (!collect(joined, 0, bytes) || !(bytes.length in CELLS) || 8 * bytes.length > widthOf(joined.type)) return;
  bytes.sort((a, b) => a.shift - b.shift);
  const loads = bytes.map(({ load }) => load);
  const epoch = timeline.get(loads[0])?.epoch ?? -1;
  if (bytes.some(({ load, shift }, at) => shift !== 8 * at || timeline.get(load)?.epoch !== epoch)) return;
  const direction = directionOf(loads);
  if (direction === 0) return;

  const { block } = joined;
  const { args, aux, origin } = loads[direction > 0 ? 0 : loads.length - 1];
  const cell = CELLS[bytes.length as keyof typeof CELLS];
  const type = cell === "i64" ? "i64" : "i32";
  const made: Value[] = [newValue(body.func, block, "load", type, [args[0]], { ...aux, cell }, origin)];
  const then = (op: PlainOp, to: Value["type"], ...rest: Value[]) =>
    made.push(newValue(body.func, block, op, to, [made[made.length - 1], ...rest], undefined, origin));
  if (direction < 0) then("bswap", type);
  if (direction < 0 && cell === "u16") then("shr", type, body.constant("i32", 16n));
  if (joined.type !== type) then("zext", "i64");
  const positionOf = (load: Value): number => timeline.get(load)?.position ?? 0;
  const last = loads.reduce((a, b) => (positionOf(a) > positionOf(b) ? a : b));
  added.set(last, [...(added.get(last) ?? []), ...made]);
  replace(joined, made[made.length - 1]);
}
