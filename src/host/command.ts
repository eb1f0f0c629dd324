/** Runs a WASI command to its end, on the thread that calls. */
import { engine, type Functions, type Instance, isStackOverflow } from "./engine.js";
import { Exit } from "./errors.js";
import type { Guest } from "./guest.js";
import type { Ending } from "./protocol.js";
import { WASI, wasiImports } from "./wasi.js";

/** Thrown to drop the frames of a test that has ended early. */
const UNWIND = Symbol("unwind");

const ULP: Functions = {
  unwind() {
    throw UNWIND;
  },
};

function messageOf(error: unknown): string {
  return (error instanceof Error ? error.message : String(error)).replace(/^WebAssembly\.\w+\(\): /, "");
}

export function runCommand(bytes: Uint8Array, guest: Guest, functions: Functions): Ending {
  let instance: Instance;
  try {
    instance = instantiate(bytes, functions);
  } catch (error) {
    return { kind: "refused", reason: messageOf(error) };
  }
  const { exports } = instance;
  guest.memory = exports.memory;
  for (let next = exports._start; ; ) {
    try {
      next?.();
      return { kind: "exited", status: 0 };
    } catch (error) {
      if (error instanceof Exit) return { kind: "exited", status: error.status };
      if (error === UNWIND) next = exports.ulp_resume;
      else
        next = isStackOverflow(error) && next !== exports.ulp_stack_overflow ? exports.ulp_stack_overflow : undefined;
      if (typeof next !== "function") return { kind: "trapped", reason: messageOf(error) };
    }
  }
}

function instantiate(bytes: Uint8Array, functions: Functions): Instance {
  const module = new engine.Module(bytes);
  const exported = (name: string, kind: string): boolean =>
    engine.Module.exports(module).some((each) => each.name === name && each.kind === kind);
  if (!exported("_start", "function") || !exported("memory", "memory")) {
    throw new Error("it is not a WASI command, which exports `_start` and `memory`");
  }
  for (const { module: from, name, kind } of engine.Module.imports(module)) {
    if (kind === "function" && (from === WASI || (from === "ulp" && Object.hasOwn(ULP, name)))) continue;
    throw new Error(`it imports ${JSON.stringify(`${from}.${name}`)}, which this host does not have`);
  }
  return new engine.Instance(module, { [WASI]: wasiImports(module, functions), ulp: ULP });
}
