import { expect, test } from "vitest";
import { verifyModule } from "../../src/ir/index.js";
import { TARGETS, targetOf, X64_LEVELS } from "../../src/target.js";
import { Rng } from "../random/rng.js";
import { IS_LONG } from "../support/depth.js";
import { requireTools } from "../support/tools.js";
import { interpret } from "./interpret.js";
import { randomModule } from "./random-ir.js";
import { emulatorFor, run } from "./support.js";
import { addTasks } from "./threaded.js";

const [first, count] = (process.env.ULPC_SEEDS ?? (IS_LONG ? "1+150" : "1+20")).split("+").map(Number);

for (const target of [...Object.values(TARGETS), ...X64_LEVELS.slice(1).map((level) => targetOf("x64-linux", level))]) {
  test(`random modules of IR write what an interpreter says they must, on ${target.cpu}`, {
    timeout: count * 1000,
  }, (context) => {
    requireTools(context, ...emulatorFor(target));
    for (let seed = first; seed < first + count; seed++) {
      const module = randomModule(seed, target);
      verifyModule(module);
      const expected = interpret(module);
      if (seed % 4 === 0) addTasks(module, new Rng(seed));
      expect(run(module, { debug: seed % 7 === 0 }), `seed ${seed}`).toEqual(expected);
    }
  });
}
