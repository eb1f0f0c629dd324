import { expect, test } from "vitest";
import { verifyModule } from "../../src/ir/index.js";
import { interpret } from "./interpret.js";
import { randomModule } from "./random-ir.js";
import { run } from "./support.js";

const [first, count] = (process.env.ULPC_SEEDS ?? "1+200").split("+").map(Number);

test("random modules of IR write what an interpreter says they must", { timeout: count * 1000 }, () => {
  for (let seed = first; seed < first + count; seed++) {
    const module = randomModule(seed);
    verifyModule(module);
    const expected = interpret(module);
    expect(run(module, { debug: seed % 7 === 0 }), `seed ${seed}`).toEqual(expected);
  }
});
