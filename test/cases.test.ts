/**
 * Runs test/cases, for each target. Beside a program, `.out` is its exact output, `.panic` a text that it must panic with, `.in` its
 * input, and `.err` exactly what the compiler says of it. `npm run record` writes the `.err` files anew.
 * A program whose first line starts `// large` is not run with a collection at every allocation.
 * One that starts `// large, deep` also needs a deep stack, which only our own host gives WebAssembly.
 */

import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { afterAll, describe, expect, test } from "vitest";
import type { Compilation } from "../src/driver/pipeline.js";
import { remembered } from "../src/source/remembered.js";
import { DEFAULT_TARGET, isNative, type TargetName } from "../src/target.js";
import { executableOf, type LinkOptions } from "../src/toolchain/link.js";
import { nativeLevel } from "../src/toolchain/processor.js";
import { type Case, findCases } from "./support/cases.js";
import { compileInput, type RunOptions, rendered, runExecutable } from "./support/compile.js";
import { DEPTH, hasTurn, IS_LONG } from "./support/depth.js";
import { ROOT } from "./support/files.js";
import { HOST_PLATFORM } from "./support/host.js";
import type { Outcome } from "./support/process.js";
import { TEST_TARGETS } from "./support/targets.js";
import { findTool, requireTools, testWith } from "./support/tools.js";
import { assembleText, expectValid, isPlainWasi, runUnderNodeWasi } from "./support/wasm.js";

function compileCase({ fileName, host }: Case, options: RunOptions = {}): Compilation {
  return compileInput({ path: fileName }, { host, ...options });
}

function expectDiagnostics(each: Case, compilation: Compilation): void {
  const said = rendered(compilation).replaceAll(ROOT, "");
  if (process.env.UPDATE_ERR && said === "") rmSync(each.sidePath("err"), { force: true });
  else if (process.env.UPDATE_ERR) writeFileSync(each.sidePath("err"), said);
  expect(said).toBe(each.side("err") ?? "");
}

function callsC(each: Case): boolean {
  if (!/\bextern\b/.test(readFileSync(each.path, "utf8"))) return false;
  return compileCase(each, { stopAfter: "lower", verify: false }).module?.entry === undefined;
}

/** Another host gives a program only the stack of its main thread, and does not report its overflow as a panic. */
function isDeep(each: Case): boolean {
  return (
    each.side("panic")?.includes("stack overflow") || /^(\/\/|#) (large, )?deep\b/.test(readFileSync(each.path, "utf8"))
  );
}

/**
 * A case always runs optimised on the default target, and on the host's. The other ways take turns, by the case's name: in a long run, a
 * common one gets every case and a lesser one a quarter, and in a quick run either gets a few.
 */
function isDue({ name }: Case, turn: number, isCommon = false): boolean {
  return DEPTH === "all" || (IS_LONG && isCommon) || hasTurn(name, turn, IS_LONG ? 4 : 40);
}

describe.each(findCases("pos").map((each) => [each.name, each] as const))("%s", (_, each) => {
  const [out, panic, input] = ["out", "panic", "in"].map(each.side);
  const kept = new Map<TargetName, Compilation>();
  afterAll(() => kept.clear());

  /** The passes are the same for every target, so the verifier checks them for only one. */
  const compileFor = (platform: TargetName, options: RunOptions = {}): Compilation =>
    compileCase(each, { platform, verify: platform === DEFAULT_TARGET.name && isDue(each, 0, true), ...options });
  const optimised = (platform = DEFAULT_TARGET.name): Compilation =>
    remembered(kept, platform, () => compileFor(platform));

  function expectOutcome({ status, stdout, stderr }: Outcome): void {
    expect(out ?? panic, "a case needs a .out or a .panic").toBeDefined();
    expect(status, stderr).toBe(panic === undefined ? 0 : 1);
    if (panic !== undefined) expect(stderr).toContain(panic.trim());
    if (out !== undefined) expect(stdout).toBe(out);
  }

  const targets = TEST_TARGETS.filter(
    ({ platform }) => [DEFAULT_TARGET.name, HOST_PLATFORM].includes(platform) || isDue(each, 0, true) || isDue(each, 2),
  );
  describe.each(targets.map(({ platform, needs }) => [platform, needs] as const))("%s", (platform, needs) => {
    async function expectResult(context, compilation: Compilation, options?: LinkOptions): Promise<void> {
      if (compilation.hasErrors) expect.fail(rendered(compilation));
      if (!compilation.module?.entry) requireTools(context, ...needs.c);
      const { wasm } = compilation;
      const bytes = wasm && options?.externalAssembler ? assembleText(wasm) : await executableOf(compilation, options);
      if (wasm && findTool("wasm-validate")) expectValid(bytes, wasm);
      expectOutcome(runExecutable(bytes, { input, platform }));
    }

    if (!isNative(platform) && callsC(each)) {
      test("refuses the call into C", () => {
        expect(rendered(optimised(platform))).toMatch(/:\d+:\d+: error: `\w+` is a C function, which the target/);
      });
      return;
    }

    const isDefault = platform === DEFAULT_TARGET.name;
    if (!isNative(platform) && !isDeep(each) && isDue(each, 0)) {
      test("under Node's own WASI", async (context) => {
        const compilation = optimised(platform);
        context.skip(!isPlainWasi(compilation.wasm), "needs our own host");
        expectOutcome(runUnderNodeWasi(await executableOf(compilation), input));
      });
    }

    testWith(needs.run, "optimised", async (context) => {
      await expectResult(context, optimised(platform));
      expectDiagnostics(each, optimised(platform));
    });

    if (isDue(each, 1, isDefault)) {
      testWith(needs.run, "not optimised", (context) => expectResult(context, compileFor(platform, { level: 0 })));
    }

    if (isDefault && isDue(each, 1)) {
      testWith(needs.assembler, "for this processor, through the external assembler", (context) =>
        expectResult(context, compileFor(platform, { cpu: nativeLevel(), verify: false }), { externalAssembler: true }),
      );
    }

    if (isDue(each, 2)) {
      testWith(needs.assembler, "through the external assembler", (context) =>
        expectResult(context, optimised(platform), { externalAssembler: true }),
      );
    }

    if (isDue(each, 3, isDefault) && !/^(\/\/|#) large\b/.test(readFileSync(each.path, "utf8"))) {
      testWith(needs.run, "collecting at every allocation", (context) =>
        expectResult(context, compileFor(platform, { gcStress: true, verify: false })),
      );
    }
  });

  if (!isDue(each, 0)) return;
  test("the same bytes again, from another folder", async (context) => {
    const builds = [optimised(), compileInput({ path: each.path }, { verify: false })];
    if (!builds[0].module?.entry) requireTools(context, "cc");
    const [first, second] = await Promise.all(builds.map((compilation) => executableOf(compilation)));
    expect(Buffer.compare(first, second)).toBe(0);
  });
});

test.each(findCases("neg").map((each) => [each.name, each] as const))("%s", (_, each) => {
  const compilation = compileCase(each);
  expect(compilation.hasErrors).toBe(true);
  // The marks were written from the language's rules, and hold whatever the .err says.
  const marked = compilation.sources.flatMap(({ file }) =>
    file.text.split("\n").flatMap((line, index) => (/\/\/ error\s*$/.test(line) ? [`${file.path}:${index + 1}`] : [])),
  );
  const reported = compilation.diagnostics
    .filter(({ severity }) => severity === "error")
    .flatMap(({ span, related = [] }) => [span, ...related.map((other) => other.span)])
    .map(({ file, start }) => `${file.path}:${file.lineAt(start)}`);
  expect(reported, rendered(compilation)).toEqual(expect.arrayContaining(marked));
  expectDiagnostics(each, compilation);
});
