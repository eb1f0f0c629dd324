/** Emits a switch: a binary search down to runs of cases that are dense enough for a table or few enough to try in turn. */
import { type Emitter, fitsInt32 } from "./code.js";
import type { Label } from "./instruction.js";
import type { Jumps, Switch } from "./instruction-set.js";
import { NO_REGISTERS, type RegisterSet } from "./registers.js";

const MIN_TABLE_CASES = 5;
const MAX_ENTRIES_PER_CASE = 4;
const MAX_CASES_IN_TURN = 4;

export interface Case {
  readonly value: bigint;
  readonly target: Label;
}

function isSmall(value: bigint): boolean {
  return fitsInt32(Number(value)) && fitsInt32(Number(-value));
}

export function mayUseTable(cases: readonly bigint[]): boolean {
  return cases.length >= MIN_TABLE_CASES;
}

export function switchClobbers(jumps: Jumps, cases: readonly bigint[]): RegisterSet {
  return !mayUseTable(cases) && cases.every(isSmall) ? NO_REGISTERS : jumps.switchClobbers;
}

/** Returns the label to which the code must go on from its end, unless it ends in a jump. That had best be `next`. */
export function emitSwitch(
  out: Emitter,
  jumps: Jumps,
  choice: Switch,
  cases: Case[],
  next: Label | undefined,
): Label | undefined {
  cases.sort((first, second) => (first.value < second.value ? -1 : 1));
  const following = cases.findIndex(({ target }) => target === next);
  if (choice.otherwise === undefined && cases.length <= MAX_CASES_IN_TURN && following >= 0)
    cases.push(...cases.splice(following, 1));
  return emitSearch(out, jumps, choice, cases);
}

function emitSearch(out: Emitter, jumps: Jumps, choice: Switch, cases: Case[]): Label | undefined {
  if (cases.length >= MIN_TABLE_CASES && isSmall(cases[0].value)) {
    const low = cases[0].value;
    const span = Number(cases[cases.length - 1].value - low) + 1;
    if (span <= cases.length * MAX_ENTRIES_PER_CASE) {
      const targets = new Array<Label>(span).fill(choice.otherwise ?? cases[0].target);
      for (const { value, target } of cases) targets[Number(value - low)] = target;
      jumps.jumpByTable(out, choice, low, targets);
      return undefined;
    }
  }
  if (cases.length <= MAX_CASES_IN_TURN) {
    const last = choice.otherwise ?? cases.pop()?.target;
    for (const { value, target } of cases) jumps.jumpOnSubject(out, choice, "equal", value, target);
    return last;
  }
  const middle = cases.length >> 1;
  const upperHalf = out.newLabel();
  jumps.jumpOnSubject(out, choice, "atLeast", cases[middle].value, upperHalf);
  const rest = emitSearch(out, jumps, choice, cases.slice(0, middle));
  if (rest !== undefined) jumps.jump(out, rest);
  out.define(upperHalf);
  return emitSearch(out, jumps, choice, cases.slice(middle));
}
