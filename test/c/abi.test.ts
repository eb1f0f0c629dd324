/** Calls between ulp and C, with generated signatures. `ULPC_SIGNATURE_SEEDS=100` tries more of them. */
import { expect } from "vitest";
import { project, QUIET } from "../cli/support.js";
import { testOnTargets } from "../support/targets.js";
import { signatureProgram } from "./signatures.js";

const SEEDS = Number(process.env.ULPC_SIGNATURE_SEEDS ?? 3);

for (let seed = 1; seed <= SEEDS; seed++) {
  testOnTargets("c", `gcc agrees on the layouts and signatures of seed ${seed}`, ({ flags }) => {
    const { files, output } = signatureProgram(seed, 40);
    const level = [[], ["-O0"], ["-d", "tasks"]][seed % 3];
    // With tasks, each way in from C finds its thread's data first.
    const tasks = level.includes("tasks") ? "fn one -> int => return 1;\n_ = try (spawn one()).wait();\n" : "";
    const here = project({ ...files, "main.ul": files["main.ul"] + tasks });
    expect(here.ulpc("run", ...flags, ...level, "--verify", "half.c", "main.ul")).toEqual({ ...QUIET, stdout: output });
  });
}
