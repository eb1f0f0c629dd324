/** How the passes of single functions line up into one list. */
import { expect, test } from "vitest";
import { parseModule } from "../../src/ir/parse.js";
import { SCHEDULES } from "../../src/opt/index.js";
import { passesOf } from "../../src/opt/schedule.js";
import { PassRecorder } from "../../src/tools/view/passes.js";
import { Ranges } from "../../src/tools/view/ranges.js";
import { viewOf } from "./support.js";

test("each function's passes keep their order, and a version is kept only for a change", () => {
  const module = parseModule("func @f() {\nb0:\n  return\n}\nfunc @g() {\nb0:\n  return\n}\n");
  const [f, g] = module.functions;
  const recorder = new PassRecorder();
  recorder.record("lower", module);
  for (const name of ["a", "c"]) recorder.record(name, module, f);
  recorder.record("a", module, g);
  g.isCold = true;
  for (const name of ["b", "c", "c"]) recorder.record(name, module, g);
  module.functions = [g];
  recorder.record("prune", module);
  recorder.record("a", module, g);

  const { names, functions } = recorder.describe(new Ranges([]));
  expect(names).toEqual(["lower", "a", "b", "c", "c", "prune", "a", "result"]);
  expect(functions.map(({ versions }) => versions.map(({ pass, blocks }) => [names[pass], blocks.length]))).toEqual([
    [
      ["lower", 1],
      ["prune", 0],
    ],
    [
      ["lower", 1],
      ["b", 1],
    ],
  ]);
});

test("each pass has a sentence", () => {
  const { names, purposes } = viewOf("println 1;\n").passes;
  const scheduled = Object.values(SCHEDULES).flatMap((schedule) => passesOf(schedule).map(({ name }) => name));
  for (const name of [...names, ...scheduled]) expect(purposes[name], name).toMatch(/^[A-Z].{30,}\.$/);
});
