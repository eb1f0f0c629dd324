/** The table of the order that passes rely on. */
import { expect, test } from "vitest";
import { SCHEDULES } from "../../src/opt/index.js";
import { checkOrder, ORDER } from "../../src/opt/order.js";
import * as pass from "../../src/opt/passes.js";
import { passesOf } from "../../src/opt/schedule.js";

const PASSES = passesOf(SCHEDULES[1]);

test.each([0, 1] as const)("the schedule of level %i keeps every rule", (level) => {
  expect(() => checkOrder(passesOf(SCHEDULES[level]))).not.toThrow();
});

test("every pass is in a schedule", () => {
  expect(new Set([...passesOf(SCHEDULES[0]), ...PASSES])).toEqual(new Set(Object.values(pass)));
});

test("a wrong order is refused, with the reason", () => {
  const swapped = PASSES.with(PASSES.indexOf(pass.VERSIONING), pass.VECTORISATION).with(
    PASSES.indexOf(pass.VECTORISATION),
    pass.VERSIONING,
  );
  expect(() => checkOrder(swapped)).toThrow(
    'the pass "loop vectorisation" must run after "loop versioning": it takes only loops without checks',
  );
});

test("each rule is broken by one more run of its pass on the wrong side, and by leaving out the other pass", () => {
  for (const rule of ORDER) {
    const [first, relation, second, reason] = rule;
    const misplaced = relation === "after" ? [first, ...PASSES] : [...PASSES, first];
    const incomplete = PASSES.filter((each) => each !== second);
    expect(() => checkOrder(misplaced, [rule])).toThrow(reason);
    expect(() => checkOrder(incomplete, [rule])).toThrow(reason);
  }
});
