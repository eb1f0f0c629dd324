/** The module being built: its functions and data, each made when it is first needed. */

import { Builder, newFunction } from "../ir/builder.js";
import { word } from "../ir/data.js";
import type { DebugInfo, DebugType } from "../ir/debug.js";
import type { Data, DataPart, Func, Scalar, TaskData, ValueOf } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import { remembered } from "../source/remembered.js";
import type { TypedFunction, TypedProgram, Variable } from "../types/model/tree.js";
import { type Type, typeText } from "../types/model/type.js";
import type { CSignature } from "./c-abi.js";
import type { Counters } from "./coverage.js";
import { type Dispatch, IndirectCalls } from "./dispatch.js";
import { holdsPointers, Layouts } from "./layout.js";
import { type AliasClass, AliasClasses, type MemoryKind } from "./regions.js";

const MAX_NAME_LENGTH = 120;

export class Unit {
  readonly functions: Func[] = [];
  readonly data: Data[] = [];
  readonly layouts: Layouts;
  readonly aliasClasses = new AliasClasses((name) => this.uniqueName(name));
  /** The collector's global roots: pairs of an address and a count of words. */
  readonly roots: DataPart[] = [];
  /** The constants that stand for `is_hosted()`. They are set once all the code is lowered. */
  readonly hostedQuestions: ValueOf<"const">[] = [];
  /** The types that some interface value holds, or is tested for. */
  readonly interfaceContents = new Set<Type>();
  /** By interface. */
  readonly dispatches = new Map<Type, Dispatch>();
  readonly indirectCalls = new IndirectCalls();
  /** By function type, the code of each closure that is made, and its source. */
  readonly closures = new Map<Type, Map<Func, TypedFunction>>();
  /** By function type, the list by which the runtime finds the shape of a closure's environment. */
  readonly environmentLists = new Map<Type, Data>();
  /** What the runtime calls through shapes. */
  readonly hooks: Func[] = [];
  /** What C may call. */
  readonly callbacks: Func[] = [];
  /** The globals of the program itself, with their types. A task starts with copies of those that it can reach. */
  readonly programGlobals = new Map<Data, Type>();
  /** By the body of a task, the list of those. */
  readonly reachedGlobals = new Map<Func, Data>();
  /** Set once some code asks for it. */
  taskData: TaskData | undefined;
  cleanUp: Func | undefined;
  callsC = false;
  /** Whether C is given the address of some function. */
  handsOutCode = false;
  /** In a build for coverage. */
  counters: Counters | undefined;
  readonly libraries = new Set<string>();
  callTable: Data | undefined;
  destructor: Data | undefined;
  readonly debug: DebugInfo = {
    main: undefined,
    globals: [],
    parameters: new Map(),
    scopes: new Map(),
    thunks: new Map(),
  };
  readonly debugTypes = new Map<Type, DebugType>();
  readonly #nameCounts = new Map<string, number>();
  readonly #funcs = new Map<TypedFunction, Func>();
  readonly #runtime = new Map<string, Func>();
  readonly #made = new Map<unknown, Func | Data>();
  readonly #strings = new Map<string, Data>();
  readonly #queue: (() => void)[] = [];
  #done = 0;

  constructor(
    readonly program: TypedProgram,
    readonly hasTasks: boolean,
    private readonly lowerBody: (unit: Unit, typed: TypedFunction, func: Func) => void,
  ) {
    this.layouts = new Layouts(program);
    const symbols = program.target.foreignLanguage === "C" ? program.exports.keys() : [];
    for (const symbol of ["main", ...symbols]) this.#nameCounts.set(symbol, 1);
  }

  /** Whether the program is linked with C, as far as the code lowered so far tells. */
  get isHosted(): boolean {
    const { target, options } = this.program;
    const needsC = this.callsC || this.libraries.size > 0;
    return target.foreignLanguage === "C" && (needsC || options.linkWithC || options.target === "library");
  }

  /** Whether code that needs tasks has turned up in a unit without them, which is then of no use. */
  get lacksTasks(): boolean {
    return !this.hasTasks && this.taskData !== undefined;
  }

  later(job: () => void): void {
    this.#queue.push(job);
  }

  drain(): void {
    while (this.#done < this.#queue.length && !this.lacksTasks) this.#queue[this.#done++]();
  }

  uniqueName(wanted: string): string {
    return this.#numbered(wanted.slice(0, MAX_NAME_LENGTH));
  }

  #numbered(name: string): string {
    const count = this.#nameCounts.get(name) ?? 0;
    this.#nameCounts.set(name, count + 1);
    return count === 0 ? name : `${name}#${count}`;
  }

  aliasClassOf(kind: MemoryKind, type: Type): AliasClass {
    return this.aliasClasses.get(kind, type, () => typeText(type));
  }

  scalarsOf(variable: Variable): readonly Scalar[] {
    return variable.storage === "reference" ? ["i64"] : this.layouts.of(variable.type).scalars;
  }

  /** After its own parameters, a lambda takes its environment, and a function with `takesPosition` a position. */
  funcOf(typed: TypedFunction): Func {
    const { withTasks } = typed.traits;
    if (withTasks && this.hasTasks) return this.funcOf(this.program.instanceOf(withTasks));
    return remembered(this.#funcs, typed, () => this.#declare(typed));
  }

  #declare(typed: TypedFunction): Func {
    const { traits } = typed;
    const params = typed.parameters.flatMap((parameter) => this.scalarsOf(parameter));
    if (traits.isLambda || traits.takesPosition) params.push("i64");
    const func = newFunction(this.uniqueName(typed.name), params, this.layouts.of(typed.result).scalars);
    func.inline = traits.inline ?? "auto";
    func.noReturn = traits.noReturn ?? false;
    func.isCold = traits.isCold ?? false;
    func.role = traits.allocator;
    func.origin = typed.span;
    func.isStandard = traits.isStd ?? false;
    this.functions.push(func);
    this.#queue.push(() => this.lowerBody(this, typed, func));
    return func;
  }

  runtime(name: string): Func {
    return remembered(this.#runtime, name, () => this.funcOf(this.program.runtimeFunction(name)));
  }

  /** Each way to call a foreign function is a function of the IR. With none, it is for calls through a pointer. */
  externalFunction(typed: TypedFunction | undefined, { params, results, takesResultAddress }: CSignature): Func {
    const { external = "through a pointer", library, noReturn = false, isStd = false } = typed?.traits ?? {};
    if (library) this.libraries.add(library);
    return this.once(JSON.stringify([external, params, results, takesResultAddress, noReturn, isStd]), () => {
      const func = this.#external(external, typed ? params : ["i64", ...params], results);
      func.takesCode = typed === undefined;
      func.takesResultAddress = takesResultAddress;
      func.noReturn = noReturn;
      func.origin = typed?.span;
      func.isStandard = isStd;
      return func;
    });
  }

  /** Stands for a variable or a function of C's, of which only the address is wanted. */
  externalSymbol(name: string): Func {
    return this.once(name, () => this.#external(name, [], []));
  }

  #external(name: string, params: readonly Scalar[], results: readonly Scalar[]): Func {
    const func = newFunction(this.#numbered(name), params, results);
    func.linkage = "external";
    this.functions.push(func);
    return func;
  }

  /** A function with no source. Its body is built later. */
  synthesise(
    name: string,
    params: readonly Scalar[],
    results: readonly Scalar[],
    build: (builder: Builder) => void,
  ): Func {
    const func = newFunction(name, params, results);
    this.functions.push(func);
    this.#queue.push(() => {
      const builder = new Builder(func);
      build(builder);
      builder.finish();
    });
    return func;
  }

  /** Makes one function or datum for each key. */
  once<Made extends Func | Data>(key: unknown, make: () => Made): Made {
    return remembered(this.#made, key, make) as Made;
  }

  addData(name: string, align: number, isWritable: boolean, parts: DataPart[]): Data {
    const data: Data = { kind: "data", name: this.uniqueName(name), align, isWritable, parts };
    this.data.push(data);
    return data;
  }

  addSharedData(name: string, align: number, parts: DataPart[]): Data {
    const data: Data = { kind: "data", name: this.uniqueName(name), align, isWritable: true, isShared: true, parts };
    this.data.push(data);
    return data;
  }

  /** Each character of `bytes` is one byte. */
  string(bytes: string): Data {
    return remembered(this.#strings, bytes, () => {
      const encoded = new Uint8Array(bytes.length);
      for (let index = 0; index < bytes.length; index++) encoded[index] = bytes.charCodeAt(index);
      return this.addData("text", 1, false, [{ kind: "bytes", bytes: encoded }]);
    });
  }

  position({ file, start }: Span): Data {
    const { line, column } = file.positionAt(start);
    const text = `${this.program.shortPath(file)}:${line}:${column}\0`;
    return this.once(text, () =>
      this.addData("position", 1, false, [{ kind: "bytes", bytes: new TextEncoder().encode(text) }]),
    );
  }

  global(variable: Variable): Data {
    return this.once(variable, () => {
      const layout = this.layouts.of(variable.type);
      const words = Math.max(1, Math.ceil(layout.size / 8));
      const data = this.addData(variable.name, 8, true, [{ kind: "zeros", size: words * 8 }]);
      if (holdsPointers(layout)) this.roots.push({ kind: "address", target: data }, word(words));
      if (!variable.owner.traits.isStd) this.programGlobals.set(data, variable.type);
      return data;
    });
  }
}
