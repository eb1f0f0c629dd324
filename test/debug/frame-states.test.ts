/** Shapes of code in which the analysis behind the unwind tables could lose track of the frame. */
import { expect, test } from "vitest";
import { ARM64 } from "../../src/arm64/architecture.js";
import { generate } from "../../src/driver/back-ends.js";
import { frameStates, OUTERMOST, stateOnEntry } from "../../src/machine/dwarf/frame-states.js";
import { TARGETS } from "../../src/target.js";
import { X64 } from "../../src/x64/architecture.js";
import { moduleOf } from "../machine/support.js";

const CONTEXT = "func @g(i64) -> (i64) external\nfunc @fail(i64) external noreturn\n";

const BODIES = {
  "a dead end that is reached with and without the frame": `
  branch v0, b1, b2
b1:
  return v1
b2:
  v2 = slt.i32 v1, 0L
  branch v2, b3, b4
b3:
  call @fail(1L)
  unreachable
b4:
  v3 = call @g(v1)
  v4 = result.i64 v3, 0
  v5 = slt.i32 v4, v1
  branch v5, b3, b5
b5:
  return v4`,
  "a dead end whose call is not known to be final": `
  branch v0, b1, b2
b1:
  return v1
b2:
  v2 = slt.i32 v1, 0L
  branch v2, b3, b4
b3:
  v3 = call @g(v1)
  unreachable
b4:
  v4 = slt.i32 v1, 9L
  branch v4, b5, b6
b5:
  call @fail(v1)
  unreachable
b6:
  v5 = add.i64 v1, 1L
  return v5`,
};

for (const [name, body] of Object.entries(BODIES)) {
  test.each([
    ["x64-linux", X64],
    ["arm64-linux", ARM64],
  ] as const)(`${name} (%s)`, (target, { unwinding }) => {
    const text = `${CONTEXT}func @f(i32, i64) -> (i64) exported {\nb0:\n  v0 = param.i32 0\n  v1 = param.i64 1${body}\n}\n`;
    const [func] = generate({ ...moduleOf(text), target: TARGETS[target] }).functions;
    const states = frameStates(func, unwinding);
    expect(states).not.toContain(OUTERMOST);
    expect(new Set(states).size).toBeGreaterThan(1);
    for (const [index, { op }] of func.code.entries()) {
      if (op === "ret") expect(states[index]).toEqual(stateOnEntry(unwinding));
    }
  });
}
