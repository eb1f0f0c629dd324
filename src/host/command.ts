/** Runs a WASI command, or a further thread of one, on the thread that calls. */
import {
  type CompiledModule,
  type Exported,
  engine,
  type Functions,
  type Instance,
  isStackOverflow,
  type Memory,
} from "./engine.js";
import { Exit, messageOf, refuse, withErrorNumber } from "./errors.js";
import type { Guest } from "./guest.js";
import type { Ending, Thread } from "./protocol.js";
import { WASI, wasiImports } from "./wasi.js";

/** Thrown to drop the frames of a test or a task that has ended early. */
const UNWIND = Symbol("unwind");
/** Thrown to end one thread, while the program goes on. */
const EXIT_THREAD = Symbol("exit thread");
/** As src/wasm/module.ts imports it. The module grows it. */
const SHARED_MEMORY = { initial: 0, maximum: 65_536, shared: true };

/** What a thread's imports are made of. */
export interface System {
  readonly guest: Guest;
  readonly wasi: Functions;
  /** Those of the module `ulp` for files, sockets, children and signals. */
  readonly extensions: Functions;
  /** Stands in for any other function of that module. Without it, a program that imports one is refused. */
  standIn?(name: string): Functions[string];
  cpuCount(): number;
  /** Whether it could. */
  startThread(thread: Thread): boolean;
}

/** Gives nothing if only the thread has ended. */
export function runCommand(bytes: Uint8Array, system: System): Ending | undefined {
  return run(
    () => {
      const module = compile(bytes);
      const hasTasks = engine.Module.imports(module).some(({ kind }) => kind === "memory");
      return instantiate(module, hasTasks ? new engine.Memory(SHARED_MEMORY) : undefined, system);
    },
    (exports) => exports._start?.(),
  );
}

export function runThread({ module, memory, record, block, stackTop }: Thread, system: System): Ending | undefined {
  const ending = run(
    () => instantiate(module, memory, system),
    (exports) => {
      exports.ulp_prepare_thread?.(stackTop, block);
      exports.ulp_run_thread?.(record);
    },
  );
  if (ending === undefined) {
    const isGone = new Int32Array(memory.buffer, record >>> 0, 1);
    Atomics.store(isGone, 0, 1);
    Atomics.notify(isGone, 0);
  }
  return ending;
}

function run(prepare: () => Instance, start: (exports: Instance["exports"]) => void): Ending | undefined {
  let instance: Instance;
  try {
    instance = prepare();
  } catch (error) {
    return { kind: "refused", reason: messageOf(error) };
  }
  const { exports } = instance;
  for (let next: Exported | (() => void) | undefined = () => start(exports); ; ) {
    try {
      next();
      return { kind: "exited", status: 0 };
    } catch (error) {
      if (error instanceof Exit) return { kind: "exited", status: error.status };
      if (error === EXIT_THREAD) return undefined;
      if (error === UNWIND) next = exports.ulp_resume;
      else
        next = isStackOverflow(error) && next !== exports.ulp_stack_overflow ? exports.ulp_stack_overflow : undefined;
      if (typeof next !== "function") return { kind: "trapped", reason: messageOf(error) };
    }
  }
}

function compile(bytes: Uint8Array): CompiledModule {
  const module = new engine.Module(bytes);
  const exported = (name: string, kind: string): boolean =>
    engine.Module.exports(module).some((each) => each.name === name && each.kind === kind);
  if (!exported("_start", "function") || !exported("memory", "memory")) {
    throw new Error("it is not a WASI command, which exports `_start` and `memory`");
  }
  return module;
}

function instantiate(module: CompiledModule, memory: Memory | undefined, system: System): Instance {
  const ulp = { ...ulpFunctions(module, system), memory };
  for (const { module: from, name, kind } of engine.Module.imports(module)) {
    const isOurs = from === "ulp" && Object.hasOwn(ulp, name) && kind === (name === "memory" ? "memory" : "function");
    if (isOurs || (from === WASI && kind === "function")) continue;
    throw new Error(`it imports ${JSON.stringify(`${from}.${name}`)}, which this host does not have`);
  }
  const instance = new engine.Instance(module, { [WASI]: wasiImports(module, system.wasi), ulp });
  system.guest.memory = instance.exports.memory;
  return instance;
}

/** What WASI lacks. */
function ulpFunctions(module: CompiledModule, system: System): Functions {
  const { guest, extensions, standIn, cpuCount, startThread } = system;
  const imported = engine.Module.imports(module).filter((each) => each.module === "ulp");
  return {
    ...Object.fromEntries(standIn ? imported.map(({ name }) => [name, standIn(name)]) : []),
    ...extensions,
    unwind() {
      throw UNWIND;
    },
    cpu_count: cpuCount,
    start_thread: withErrorNumber((record: number, block: bigint, stackTop: number, stackBytes: number) => {
      if (!startThread({ module, memory: guest.memory, record, block, stackTop, stackBytes })) refuse("EAGAIN");
    }),
    exit_thread() {
      throw EXIT_THREAD;
    },
  };
}
