/** Guesses which loops are worth the time and the space that a pass would spend on them. */
import type { Value } from "../../ir/ir.js";
import type { Loop } from "../../ir/loops.js";
import type { Body } from "../body.js";
import { integerOf, isIntegerCompare } from "../values.js";
import { makesCalls, sizeOf } from "./shape.js";

const LARGEST_KERNEL = 300;
const LARGE_FUNCTION = 3000;
const FEW_ROUNDS = 64n;

/** Whether the loop may be entered many times. In a very large function, no loop that stands alone counts for much. */
function isRepeated(body: Body, loop: Loop): boolean {
  return loop.parent !== undefined || (body.isHot && body.census.size <= LARGE_FUNCTION);
}

/** Whether the loop may run many rounds in all. */
export function isBusy(body: Body, loop: Loop): boolean {
  if (body.isForPanics || loop.header.isCold) return false;
  return isRepeated(body, loop) || !loop.isInnermost || !countsToFew(loop);
}

/** Whether a function may be called many times, or has a busy loop. Otherwise its speed cannot matter. */
export function mayRunLong(body: Body): boolean {
  return body.isHot || body.loops.all.some((loop) => isBusy(body, loop));
}

/** Whether it is a small innermost loop that is entered many times and makes no calls. Only those are copied. */
export function isKernel(body: Body, loop: Loop): boolean {
  return isRepeated(body, loop) && isTight(body, loop);
}

/** Whether it is a busy, small, innermost loop that makes no calls. */
export function isTight(body: Body, loop: Loop): boolean {
  return loop.isInnermost && isBusy(body, loop) && sizeOf(loop) <= LARGEST_KERNEL && !makesCalls(loop);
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
  return number !== undefined && number >= -FEW_ROUNDS && number <= FEW_ROUNDS;
}
