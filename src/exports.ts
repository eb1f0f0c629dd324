/** What the library exports both in Node and in a browser: each stage by itself, and the types. */
export {
  generate,
  printAssembly,
  printAssembly as printNasm,
  writeExecutable,
  writeObject,
} from "./driver/back-ends.js";
export type { CompileOptions, CompileResult, Output } from "./driver/compile.js";
export type { Input, StageName } from "./driver/options.js";
export type { FrontEnd, Stages } from "./driver/stages.js";
export { writeWasm } from "./driver/wasm.js";
export { type Module, parseModule, printModule, verifyModule } from "./ir/index.js";
export { lower } from "./lower/index.js";
export type { MachineProgram } from "./machine/instruction.js";
export { optimise } from "./opt/index.js";
export { checkScopes, type Scopes } from "./scopes/index.js";
export { loadModules, type ModuleGraph } from "./scopes/modules.js";
export { type Diagnostic, Diagnostics } from "./source/diagnostic.js";
export { SourceFile, type Span } from "./source/file.js";
export { type Host, UnreadableError } from "./source/host.js";
export { renderDiagnostics } from "./source/render.js";
export type { Program } from "./syntax/ast.js";
export { buildAst as lowerTree } from "./syntax/build-ast.js";
export { type ParseTree, parse } from "./syntax/parse.js";
export type { TargetName as Platform } from "./target.js";
export { checkTypes } from "./types/index.js";
export type { TypedProgram } from "./types/model/tree.js";
export { generateWasm } from "./wasm/index.js";
export type { WasmModule } from "./wasm/module.js";
export { printText as printWasm } from "./wasm/text.js";
