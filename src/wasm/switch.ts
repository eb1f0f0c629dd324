/** The dispatch of a `switch`: a binary search down to ranges that are dense enough for a `br_table`. */
import type { Value } from "../ir/ir.js";
import type { Label } from "./code.js";
import { type Expressions, integerType } from "./expressions.js";

/** Engines refuse a table of more than 65,520 labels. */
const MAX_TABLE = 65_000n;
const MAX_SLOTS_PER_CASE = 4;
/** So few cases are tested one by one. */
const MAX_TESTS = 3;

export interface Case {
  readonly value: bigint;
  readonly label: Label;
}

export function dispatch(expressions: Expressions, operand: Value, cases: readonly Case[], otherwise: Label): void {
  const { code } = expressions;
  const type = integerType(operand.type);

  const jumpThroughTable = (range: readonly Case[], size: number): void => {
    const least = range[0].value;
    const index = (): void => {
      expressions.push(operand);
      if (least !== 0n) code.withConstant(type, "sub", least);
    };
    if (type === "i64") {
      index();
      code.integer(type, size);
      code.plain("i64.ge_u");
      code.branchIf(otherwise);
    }
    index();
    if (type === "i64") code.plain("i32.wrap_i64");
    const labels = new Array<Label>(size + 1).fill(otherwise);
    for (const { value, label } of range) labels[Number(value - least)] = label;
    code.branchTable(labels);
  };

  const search = (range: readonly Case[]): void => {
    if (range.length <= MAX_TESTS) {
      for (const { value, label } of range) {
        expressions.push(operand);
        code.withConstant(type, "eq", value);
        code.branchIf(label);
      }
      return void code.branch(otherwise);
    }
    const size = range[range.length - 1].value - range[0].value + 1n;
    if (size <= MAX_TABLE && size <= range.length * MAX_SLOTS_PER_CASE)
      return void jumpThroughTable(range, Number(size));
    const middle = range.length >> 1;
    expressions.push(operand);
    code.integer(type, range[middle].value);
    code.plain(`${type}.lt_s`);
    code.open("if");
    search(range.slice(0, middle));
    code.end();
    search(range.slice(middle));
  };

  search(cases.toSorted((first, second) => (first.value < second.value ? -1 : 1)));
}
