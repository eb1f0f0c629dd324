/** A program with tasks, as gdb shows it. */

import { expect } from "vitest";
import { sampleTests } from "../support/depth.js";
import { build, framesShown, testOnEach, valuesShown } from "./support.js";

sampleTests(4);

/**
 * Each spawner sends before it waits, so that it has left the C library's code for new threads by the breakpoint. qemu stops
 * only the thread that meets a breakpoint, so the others are given time to fall asleep.
 */
const NESTED = `var depth = 0;
fn inner Channel<int> go, Channel<string> notes -> int => {
  depth += 1;
  var got = go.receive() or 0; go.receive_within(500) or {};
  return got + depth;
}
fn outer Channel<int> go, Channel<string> notes -> int! => {
  depth += go.receive() or 0;
  var task = spawn inner(go, notes);
  go.send(7); return try task.wait();
}
Channel<int> go = Channel();
Channel<string> notes = Channel(4);
notes.send("a"); notes.send("b"); notes.receive(); notes.close();
var task = spawn outer(go, notes);
go.send(10); var result = task.wait() or 0;
println result;
`;

const LINKED_WITH_C = "extern fn getpid -> int;\nunsafe { getpid(); }\n";

for (const [kind, tools, source] of [
  ["a static program", ["gdb"], NESTED],
  ["a program that is linked with C", ["gdb", "cc"], NESTED + LINKED_WITH_C],
] as const) {
  testOnEach([...tools], `gdb shows the stack, the variables and the globals of each task of ${kind}`, (machine) => {
    const output = build(machine, { "main.ul": source }).gdb(
      "set print symbol off",
      "break main.ul:5",
      "break main.ul:17",
      "continue",
      "thread apply all backtrace",
      "thread apply all print depth",
      "print got",
      "print *notes",
      "print go.capacity",
      "thread 1",
      "select-frame function top_level",
      "print *task",
      "continue",
      "print task.is_done",
    );
    // Under qemu, gdb numbers the threads in the order in which it meets them.
    const stacks = output.split(/^Thread \d+ \(/m).slice(1, 4);
    const calls = stacks.map((stack) =>
      framesShown(stack)
        .join(" ")
        .replace(/ \(.*?\) at main.ul/g, ""),
    );
    expect(calls.sort()).toEqual(["inner:5 outer.spawn:9", "outer:10 top_level.spawn:15", "top_level:16"]);
    expect(output.match(/^#\d+ +platform\.restart_stack \(\)\n(?!#)/gm)).toHaveLength(2);
    expect(output).not.toMatch(/\?\?|Backtrace stopped/);
    const values = valuesShown(output);
    expect(values.slice(0, 3).sort()).toEqual(["0", "10", "11"]);
    expect(values.slice(3)).toEqual([
      "7",
      "{capacity = 4, sent = 2, received = 1, is_closed = true}",
      "0",
      '{spawned_at = "main.ul:15:12", is_done = false, has_failed = false, has_panicked = false}',
      "true",
    ]);
  });
}
