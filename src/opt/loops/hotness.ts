/** Guesses which loops run often enough to be worth the build time and code size that a pass would spend. */
import type { Value } from "../../ir/ir.js";
import type { Loop } from "../../ir/loops.js";
import type { Body } from "../body.js";
import { integerOf, isIntegerCompare } from "../values.js";
import { makesCalls, sizeOf } from "./canonical.js";

const LARGEST_KERNEL = 300;
const LARGE_FUNCTION = 3000;
const FEW_ITERATIONS = 64n;

/** Whether the loop may be entered many times. In a very large function, only nested loops count. */
function isRepeated(body: Body, loop: Loop): boolean {
  return loop.parent !== undefined || (body.isHot && body.summary.size <= LARGE_FUNCTION);
}

/** Whether the loop may run many iterations in total. */
export function isHotLoop(body: Body, loop: Loop): boolean {
  if (body.isPanicOnly || loop.header.isCold) return false;
  return isRepeated(body, loop) || !loop.isInnermost || !countsToFew(loop);
}

/** Whether a function may be called many times, or has a hot loop. Otherwise its speed cannot matter. */
export function mayRunLong(body: Body): boolean {
  return body.isHot || body.loops.all.some((loop) => isHotLoop(body, loop));
}

/** Whether it is a tight loop that is entered many times. Only such loops are worth cloning. */
export function isKernel(body: Body, loop: Loop): boolean {
  return isRepeated(body, loop) && isTight(body, loop);
}

/** Whether it is a hot, small, innermost loop that makes no calls. */
export function isTight(body: Body, loop: Loop): boolean {
  return loop.isInnermost && isHotLoop(body, loop) && sizeOf(loop) <= LARGEST_KERNEL && !makesCalls(loop);
}

function countsToFew({ header }: Loop): boolean {
  if (header.exit !== "branch" || !isIntegerCompare(header.controls[0].op)) return false;
  const { args } = header.controls[0];
  const counter = args.find(({ op, block }) => op === "phi" && block === header);
  const isStep = (input: Value): boolean => input.op === "add" && input.args[0] === counter && isFew(input.args[1]);
  return counter?.args.length === 2 && counter.args.some(isSmall) && counter.args.some(isStep) && args.some(isSmall);
}

function isSmall(value: Value): boolean {
  const { op, args } = value.op === "add" && isFew(value.args[1]) ? value.args[0] : value;
  return op === "srem" || op === "urem" || op === "and" ? isFew(args[1]) : isFew(value);
}

function isFew(value: Value): boolean {
  const number = integerOf(value);
  return number !== undefined && number >= -FEW_ITERATIONS && number <= FEW_ITERATIONS;
}
