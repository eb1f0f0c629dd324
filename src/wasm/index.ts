/** The WebAssembly back end: from SSA to a module. docs/webassembly.md describes it. */
import type { Func, Module } from "../ir/ir.js";
import { Code } from "./code.js";
import { Expressions } from "./expressions.js";
import { Frame } from "./frame.js";
import { FunctionContext } from "./function.js";
import { PAGE_BYTES, type WasmFunction, type WasmModule } from "./module.js";
import { exportNameOf, type GlobalName, MAX_ARITY, ProgramContext, type WasmOptions } from "./program.js";
import { Statements } from "./statements.js";
import { emitStructured } from "./structure.js";
import { initialiseMemory, threadPreparation } from "./threads.js";

const STACK_ALIGNMENT = 16;
/** Several times what engines give the thread that calls a library. */
const LIBRARY_STACK_BYTES = 4 << 20;

export function generateWasm(module: Module, options: WasmOptions = {}): WasmModule {
  const program = new ProgramContext(module, options);
  const { memory } = program;
  const generated = program.defined.map((func) => generateFunction(func, program));
  const functions = generated.map(({ func }) => func);
  const segments = memory.segments((target) => program.addressOf(target));
  if (module.callTable !== undefined) {
    const { address, bytes } = program.callTable;
    segments.push({ address, bytes });
    memory.reserve(bytes.length, 1);
  }
  // Without recursion there is room for each frame once. A program that may recurse moves to a large stack by itself.
  const stackBytes = generated.reduce((sum, { extent }) => sum + extent, 0);
  memory.reserve(stackBytes, STACK_ALIGNMENT);
  const isChecked = module.entry === undefined && program.overflowHandler !== undefined;
  const stackLimit = isChecked ? memory.reserve(LIBRARY_STACK_BYTES, STACK_ALIGNMENT) : 0;
  const stackTop = memory.reserve(0, STACK_ALIGNMENT);
  const pages = Math.ceil(memory.end / PAGE_BYTES);
  const initial: Partial<Record<GlobalName, number>> = {
    stack_pointer: stackTop,
    stack_top: stackTop,
    stack_limit: stackLimit,
  };
  if (module.entry !== undefined) {
    // WASI starts a command by calling `_start`. It passes the entry the top of the stack, as a kernel would.
    const code = new Code();
    if (program.hasTasks) initialiseMemory(code, pages, segments);
    code.integer("i64", stackTop);
    code.indexed("call", program.indexOf(module.entry));
    functions.push(stub("_start", program.typeOf([], []), code));
  }
  if (program.hasTasks) {
    functions.push(stub("ulp_prepare_thread", program.typeOf(["i32", "i64"], []), threadPreparation(program)));
  }
  return {
    types: program.types,
    imports: program.imports,
    functions,
    table: program.table,
    globals: Array.from(program.globals, ([name, { type }]) => ({ name, type, initial: initial[name] ?? 0 })),
    pages,
    sharesMemory: program.hasTasks,
    segments,
  };
}

function generateFunction(func: Func, program: ProgramContext): { func: WasmFunction; extent: number } {
  const context = new FunctionContext(func, program);
  const frame = new Frame(context);
  const statements = new Statements(new Expressions(context, frame));
  const { code } = context;
  code.origin = func.origin;
  statements.enter();
  emitStructured(context, statements);
  code.finish(func.results.length > 0);
  return {
    func: {
      name: func.name,
      type: program.typeOf(func.params, func.results),
      exportName: exportNameOf(func),
      locals: context.declared.slice(Math.min(func.params.length, MAX_ARITY)),
      code: code.instructions,
      origins: code.origins,
      origin: func.origin,
    },
    extent: frame.extent,
  };
}

/** An exported function that has no source. */
function stub(name: string, type: number, { instructions, origins }: Code): WasmFunction {
  return { name, type, exportName: name, locals: [], code: instructions, origins, origin: undefined };
}
