/** Emits a switch: a binary search down to runs of cases that are dense enough for a table or few enough to try in turn. */
import { ABOVE, type Emitter, EQUAL, fitsInt32, GREATER_OR_EQUAL, immediate, memoryAt } from "./code.js";
import { type RegisterSet, setOf } from "./convention.js";
import { type Instruction, type Label, R10, R11, type Register } from "./instruction.js";

const MIN_TABLE_CASES = 5;
const MAX_ENTRIES_PER_CASE = 4;
const MAX_CASES_IN_TURN = 4;

export interface Case {
  readonly value: bigint;
  readonly target: Label;
}

export interface Switch {
  readonly subject: Register;
  readonly size: 4 | 8;
  /** Missing if one of the cases always holds. */
  readonly otherwise: Label | undefined;
  /** Receives the tables. */
  readonly tables: Instruction[];
}

function isSmall(value: bigint): boolean {
  return fitsInt32(Number(value)) && fitsInt32(Number(-value));
}

export function switchClobbers(cases: readonly bigint[]): RegisterSet {
  return cases.length < MIN_TABLE_CASES && cases.every(isSmall) ? 0 : setOf(R10, R11);
}

/** Returns the label to which the code must go on from its end, unless it ends in a jump. */
export function emitSwitch(out: Emitter, choice: Switch, cases: Case[]): Label | undefined {
  cases.sort((first, second) => (first.value < second.value ? -1 : 1));
  return emitSearch(out, choice, cases);
}

function emitSearch(out: Emitter, choice: Switch, cases: Case[]): Label | undefined {
  if (cases.length >= MIN_TABLE_CASES && isSmall(cases[0].value)) {
    const span = Number(cases[cases.length - 1].value - cases[0].value) + 1;
    if (span <= cases.length * MAX_ENTRIES_PER_CASE) {
      emitTable(out, choice, cases, span);
      return undefined;
    }
  }
  if (cases.length <= MAX_CASES_IN_TURN) {
    const last = choice.otherwise ?? cases.pop()?.target;
    for (const { value, target } of cases) {
      emitCompare(out, choice, value);
      out.jumpIf(EQUAL, target);
    }
    return last;
  }
  const middle = cases.length >> 1;
  const upperHalf = out.newLabel();
  emitCompare(out, choice, cases[middle].value);
  out.jumpIf(GREATER_OR_EQUAL, upperHalf);
  const rest = emitSearch(out, choice, cases.slice(0, middle));
  if (rest !== undefined) out.jump(rest);
  out.define(upperHalf);
  return emitSearch(out, choice, cases.slice(middle));
}

function emitCompare(out: Emitter, { subject, size }: Switch, value: bigint): void {
  if (value === 0n) {
    out.emit("test", size, subject, subject);
  } else if (fitsInt32(Number(value))) {
    out.emit("cmp", size, subject, immediate(value));
  } else {
    out.emit("mov", 8, R10, immediate(value));
    out.emit("cmp", 8, subject, R10);
  }
}

function emitTable(out: Emitter, { subject, size, otherwise, tables }: Switch, cases: Case[], span: number): void {
  const low = cases[0].value;
  const table = out.newLabel();
  if (low === 0n) out.emit("mov", size, R10, subject);
  else out.emit("lea", size, R10, memoryAt(subject, Number(-low)));
  if (otherwise !== undefined) {
    out.emit("cmp", size, R10, immediate(span - 1));
    out.jumpIf(ABOVE, otherwise);
  }
  out.emit("lea", 8, R11, table);
  out.emit("movsxd", 8, R10, memoryAt(R11, 0, R10, 4));
  out.emit("add", 8, R10, R11);
  out.emit("jmp", 8, R10);

  const targets = new Array<Label>(span).fill(otherwise ?? cases[0].target);
  for (const { value, target } of cases) targets[Number(value - low)] = target;
  const { code } = out;
  out.code = tables;
  out.define(table);
  for (const target of targets) out.emit("distance", 4, target, table);
  out.code = code;
}
