/** Takes modules of IR through the back end alone. */
import { spawnSync } from "node:child_process";
import { chmodSync } from "node:fs";
import { join } from "node:path";
import { generate, writeExecutable } from "../../src/driver/back-ends.js";
import { type Module, parseModule, verifyModule } from "../../src/ir/index.js";
import type { GenerateOptions } from "../../src/machine/index.js";
import { emitNasm } from "../../src/x64/nasm.js";
import { scratch } from "../support/files.js";

export function moduleOf(text: string): Module {
  const module = parseModule(text);
  verifyModule(module);
  return module;
}

/** What the program writes, or else the signal that ends it. */
export function run(module: Module, options: GenerateOptions = {}): Buffer | string {
  const path = join(scratch({ program: writeExecutable(generate(module, options)) }), "program");
  chmodSync(path, 0o755);
  const { stdout, signal } = spawnSync(path, { timeout: 20_000 });
  return signal ?? stdout;
}

/** The instructions and labels of the function `@f`, a line each. */
export function assemblyOf(text: string): string {
  const lines: string[] = [];
  emitNasm(generate(moduleOf(text)), {}, (line, owner) => {
    if (owner?.name === "f") lines.push(line.trim());
  });
  return lines.slice(lines.findIndex((line) => line.endsWith(":")) + 1).join("\n");
}
