/**
 * Loop rotation: turns a `while` loop into an `if` around a `do … while`. An iteration then takes one jump instead of
 * two, and the body is sure to run once the loop is entered, so more of it can be hoisted.
 *
 * The header is copied before the loop, so every path runs the same values in the same order as before.
 */
import type { Loop } from "../../ir/loops.js";
import type { Body } from "../body.js";
import { canonicalLoops, isCall, loopHas } from "./canonical.js";
import { Cloner } from "./clone.js";
import { isKernel } from "./hotness.js";

const LARGEST_HEADER = 16;

export function rotateLoops(body: Body): boolean {
  const cloner = new Cloner(body);
  for (const loop of canonicalLoops(body, (loop) => isWorthRotating(body, loop))) cloner.peel(loop, [loop.header]);
  return cloner.finish();
}

/** Other loops are left to the back end, whose block layout moves the test to the bottom without copying it. */
function isWorthRotating(body: Body, loop: Loop): boolean {
  const { header, latches } = loop;
  if (!isKernel(body, loop) || header.exit !== "branch" || latches.some((latch) => latch.exit !== "jump")) return false;
  if (header.values.length > LARGEST_HEADER || header.values.some(isCall)) return false;
  if (header.successors.every((successor) => body.loops.contains(loop, successor))) return false;
  return loopHas(loop, ({ op, block }) => block !== header && (op === "load" || op === "store" || op === "check"));
}
