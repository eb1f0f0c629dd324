/**
 * Turns a loop that tests at the top into a test, and then a loop that tests at the bottom. A round then takes one jump
 * and not two, and what the body does is certain once the loop is entered, which lets more of it be hoisted.
 *
 * The header is copied onto the way in, so every path runs the same values in the same order as before.
 */
import type { Loop } from "../../ir/loops.js";
import type { Body } from "../body.js";
import { Cloner } from "./clone.js";
import { isKernel } from "./heat.js";
import { isCall, loopHas, shapeLoops } from "./shape.js";

const LARGEST_HEADER = 16;

export function rotateLoops(body: Body): boolean {
  const cloner = new Cloner(body);
  for (const shape of shapeLoops(body, (loop) => isWorthRotating(body, loop))) cloner.peel(shape, [shape.header]);
  return cloner.finish();
}

/** The back end moves the test of any other loop to its bottom, at the price of one jump on the way in. */
function isWorthRotating(body: Body, loop: Loop): boolean {
  const { header, latches } = loop;
  if (!isKernel(body, loop) || header.exit !== "branch" || latches.some((latch) => latch.exit !== "jump")) return false;
  if (header.values.length > LARGEST_HEADER || header.values.some(isCall)) return false;
  if (header.successors.every((successor) => body.loops.contains(loop, successor))) return false;
  return loopHas(loop, ({ op, block }) => block !== header && (op === "load" || op === "store" || op === "check"));
}
