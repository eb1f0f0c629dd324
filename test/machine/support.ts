/** Takes modules of IR through the back end alone. */
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { emitAssembly, generate, writeExecutable } from "../../src/driver/back-ends.js";
import { writeWasm } from "../../src/driver/wasm.js";
import { newFunction } from "../../src/ir/builder.js";
import { type Module, parseModule, verifyModule } from "../../src/ir/index.js";
import type { GenerateOptions } from "../../src/machine/index.js";
import { DEFAULT_TARGET, hasLevel, type Target, targetOf, type X64Level } from "../../src/target.js";
import { nativeLevel } from "../../src/toolchain/processor.js";
import { generateWasm } from "../../src/wasm/index.js";
import { scratch } from "../support/files.js";
import { requireX64Linux } from "../support/host.js";

export function moduleOf(text: string): Module {
  const module = parseModule(text);
  verifyModule(module);
  return module;
}

export function emulatorFor({ name, cpu }: Target = DEFAULT_TARGET): string[] {
  if (name === "arm64-linux") return ["qemu-aarch64"];
  return name === "wasm" || hasLevel(targetOf(name, nativeLevel()), cpu as X64Level) ? [] : ["qemu-x86_64"];
}

/** What the program writes, or else the signal that ends it. */
export function run(module: Module, options: GenerateOptions = {}): Buffer | string {
  if (module.target?.name === "wasm") return runAsWasm(module, options);
  requireX64Linux();
  const path = join(scratch(), "program");
  writeFileSync(path, writeExecutable(generate(module, options)), { mode: 0o755 });
  const [command, ...args] = [...emulatorFor(module.target), path];
  const { stdout, signal } = spawnSync(command, args, { timeout: 20_000 });
  return signal ?? stdout;
}

/** WebAssembly has no system calls, so each becomes a call of an import: `write` has three arguments and `exit` one. */
function runAsWasm(module: Module, options: GenerateOptions): Buffer {
  for (const value of module.functions.flatMap(({ blocks }) => blocks.flatMap(({ values }) => values))) {
    if (value.op !== "syscall") continue;
    const aux = newFunction(
      value.args.length < 4 ? "system.exit" : "system.write",
      value.args.map(() => "i64"),
      [],
    );
    Object.assign(value, { op: "call", type: "void", aux: Object.assign(aux, { linkage: "external" }) });
  }
  const written: Buffer[] = [];
  const system = {
    write: (_, __, address, count) =>
      written.push(Buffer.from(exports.memory.buffer.slice(Number(address), Number(address + count)))),
    exit() {
      throw written;
    },
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(writeWasm(generateWasm(module, options))), {
    system,
    ulp: { memory: module.tasks && new WebAssembly.Memory({ initial: 0, maximum: 65_536, shared: true }) },
  });
  try {
    exports._start();
  } catch (thrown) {
    if (thrown !== written) throw thrown;
  }
  return Buffer.concat(written);
}

/** The instructions and labels of the function `@f`, a line each. */
export function assemblyOf(text: string, target = DEFAULT_TARGET): string {
  const lines: string[] = [];
  emitAssembly(generate({ ...moduleOf(text), target }), {}, (line, owner) => {
    if (owner?.name === "f") lines.push(line.trim());
  });
  return lines.slice(lines.findIndex((line) => line.endsWith(":")) + 1).join("\n");
}
