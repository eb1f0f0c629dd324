/** `ulpc test` on tests that start tasks. */
import { expect } from "vitest";
import { testOnTargets } from "../support/targets.js";
import { project } from "./support.js";

const lines = (...each: string[]) => each.map((line) => `${line}\n`).join("");

testOnTargets("run", "a task's failure fails the test that started it, and no other", ({ flags }) => {
  const here = project({
    "a_test.ul": lines(
      'fn refuse -> ! => fail "refused";',
      "Channel<bool> gate = Channel();",
      'fn refuse_later -> ! => { gate.receive(); fail "late"; }',
      "fn test_unwaited => spawn refuse();",
      "fn test_heard => (spawn refuse()).wait() or {};",
      "fn test_passed_on -> ! => try (spawn refuse()).wait();",
      "fn test_grandchild -> ! => try (spawn (fn => { spawn refuse(); })()).wait();",
      "fn test_late => spawn refuse_later();",
      "fn test_deadlock => { Channel<int> never = Channel(); never.receive(); }",
      "fn test_opens_the_gate => gate.send(true);",
      "fn test_exit => (spawn (fn => exit(3))()).wait() or {};",
      "fn test_assert => spawn (fn int n => { assert n == 2; })(1);",
      'fn test_last -> ! => assert try (spawn "a".upper()).wait() == "A";',
    ),
  });
  const { status, stdout } = here.ulpc("test", ...flags);
  const reports = stdout.split(/^ {2}(?=ok|FAIL)/m).slice(1);
  const unwaited = "nobody waited for the task spawned here, which";
  expect(reports).toEqual(
    [
      `^FAIL test_unwaited\n +a_test.ul:4:21: ${unwaited} failed: refused\n$`,
      "^ok   test_heard\n$",
      "^FAIL test_passed_on\n +a_test.ul:\\d+:\\d+: failed: refused\n$",
      `^FAIL test_grandchild\n +a_test.ul:7:48: ${unwaited} failed: refused\n$`,
      `^FAIL test_late\n +a_test.ul:8:17: ${unwaited} failed: late\n$`,
      "^FAIL test_deadlock\n +a_test.ul:9:55: panic: deadlock\n",
      "^ok   test_opens_the_gate\n$",
      "^FAIL test_exit\n[^]* a_test.ul:11:31: called exit with status 3\n",
      `^FAIL test_assert\n[^]*${unwaited} panicked: assertion failed: n == 2`,
      "^ok   test_last\n\n3 passed, 7 failed\n$",
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(status).toBe(1);
});
