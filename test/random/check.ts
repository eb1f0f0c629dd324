/** Compiles a random program in this process, with the verifier on, and compares its run with what is expected. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { runPipeline } from "../../src/driver/pipeline.js";
import { fileHost } from "../../src/toolchain/host.js";
import { executableOf } from "../../src/toolchain/link.js";
import type { Expected } from "./program.js";

export interface Mode {
  level: 0 | 1;
  gcStress?: boolean;
}

/** What is wrong, in words that stay the same as the program is reduced; or nothing. */
export async function faultOf(
  text: string,
  expected: Expected,
  mode: Mode,
  folder: string,
): Promise<string | undefined> {
  const program = join(folder, "program");
  try {
    const compilation = runPipeline({ path: "main.ul", text }, { host: fileHost, verify: true, ...mode });
    const error = compilation.diagnostics.find(({ severity }) => severity === "error");
    if (error) return `refused: ${error.message}`;
    writeFileSync(program, await executableOf(compilation, {}), { mode: 0o755 });
  } catch (thrown) {
    return `crashed: ${String(thrown).split("\n")[0].replace(/\d+/g, "N")}`;
  }
  const { status, signal, stdout, stderr } = spawnSync(program, { input: "", encoding: "utf8", timeout: 20_000 });
  if (signal) return `ended with ${signal}`;
  if (stdout !== expected.stdout) return "wrong output";
  if (expected.panic === undefined) return status === 0 && stderr === "" ? undefined : "unexpected panic";
  return status === 1 && stderr.includes(`panic: ${expected.panic}\n`) ? undefined : "wrong or missing panic";
}
