/** Checks WebAssembly with tools that are not ours: wabt, and Node's own WASI. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import type { WasmModule } from "../../src/wasm/module.js";
import { printText } from "../../src/wasm/text.js";
import { scratch } from "./files.js";
import { execute, type Outcome } from "./process.js";

const SILENT_SUCCESS = { status: 0, stdout: "", stderr: "" };

/** Only a module with tasks may need more than WebAssembly 2.0. */
function featuresFor({ sharesMemory }: WasmModule): string[] {
  return sharesMemory ? ["--enable-threads"] : [];
}

export function expectValid(bytes: Uint8Array, module: WasmModule): void {
  const cwd = scratch({ "program.wasm": bytes });
  expect(execute("wasm-validate", [...featuresFor(module), "program.wasm"], { cwd })).toEqual(SILENT_SUCCESS);
}

/** Whether it imports nothing that only our own host has. */
export function isPlainWasi({ imports, sharesMemory }: WasmModule): boolean {
  return !sharesMemory && imports.every(({ module }) => module !== "ulp");
}

export function assembleText(module: WasmModule): Uint8Array {
  const cwd = scratch({ "program.wat": printText(module) });
  expect(execute("wat2wasm", [...featuresFor(module), "program.wat", "-o", "program.wasm"], { cwd })).toEqual(
    SILENT_SUCCESS,
  );
  return readFileSync(join(cwd, "program.wasm"));
}

const NODE_WASI = `
// Node 20 crashes if V8 collects garbage within one of WASI's fast calls, which a large \`memory.grow\` brings about.
require("node:v8").setFlagsFromString("--no-turbo-fast-api-calls");
const wasi = new (require("node:wasi").WASI)({
  version: "preview1",
  args: ["program.wasm"],
  env: process.env,
  preopens: JSON.parse(process.argv[2]),
});
const compiled = new WebAssembly.Module(require("node:fs").readFileSync(process.argv[1]));
process.exitCode = wasi.start(new WebAssembly.Instance(compiled, wasi.getImportObject()));
`;

export function runUnderNodeWasi(
  bytes: Uint8Array,
  input = "",
  folders: Record<string, string> = { ".": "." },
): Outcome {
  const program = join(scratch({ "program.wasm": bytes }), "program.wasm");
  const args = ["--no-warnings", "--eval", NODE_WASI, program, JSON.stringify(folders)];
  return execute(process.execPath, args, { input, cwd: scratch() });
}
