import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { scratch } from "../support/files.js";
import { ON_TARGETS, PLAIN, Running, STRESSED, testChecks, testWays, WITH_C } from "./builds.js";

const WAYS = [...ON_TARGETS, WITH_C];
const program = testChecks("process_checks.ul", [...WAYS, STRESSED]);

testWays(WAYS, "a child can share the standard streams, and what was printed comes first", async (way) => {
  const outcome = await (await program.start(way, ["act_inherit"])).finish("input");
  expect(outcome).toEqual({ status: 0, stdout: "before input after", stderr: "err\n" });
});

testWays(WAYS, "a child inherits no handler of a signal, and can signal its parent", async (way) => {
  const outcome = await (await program.start(way, ["act_signal_children"])).finish();
  expect(outcome).toEqual({ status: 0, stdout: "15 13\nTerminate\n", stderr: "" });
});

for (const [name, script, ways] of [
  ["with its standard streams closed", 'exec "$@" <&- >&- 2>&-', [PLAIN, WITH_C]],
  ["with SIGCHLD ignored", 'exec env --ignore-signal=CHLD "$@"', [PLAIN, WITH_C]],
] as const) {
  testWays([...ways], `a program that was started ${name} can run others`, async (way) => {
    const cwd = scratch();
    const command = await program.command(way, ["act_write_report"]);
    const outcome = await new Running(["sh", "-c", script, "sh", ...command], { cwd }).finish();
    expect(outcome).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(readFileSync(join(cwd, "report"), "utf8")).toBe("in err 0 0 0");
  });
}
