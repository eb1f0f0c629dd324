/**
 * What a library that was built as an ES module runs, in Node or a browser. std/runtime/javascript.ul is the other
 * side.
 */
import { Descriptors, TABLE_BYTES } from "./descriptors.js";
import { type CompiledModule, engine, type Functions, type Instance, isStackOverflow, type Scalar } from "./engine.js";
import { Exit, failure, refuse, withFailure } from "./errors.js";
import { fileExtensions } from "./file-extensions.js";
import { fileFunctions } from "./files.js";
import { Guest } from "./guest.js";
import { type Machine, type Stream, sinkStream, systemStream } from "./streams.js";
import { elementOf, elementsAt, receive, type Sequence, type Signature, sender, writeBack } from "./values.js";
import { basicFunctions, WASI, wasiImports } from "./wasi.js";

const node = typeof process === "object" && process.versions?.node !== undefined ? process : undefined;

/** The console takes whole lines, so the rest waits for the end of its line. */
function consoleStream(log: (line: string) => void): Stream {
  const decoder = new TextDecoder();
  let partial = "";
  return sinkStream((bytes) => {
    const lines = (partial + decoder.decode(bytes, { stream: true })).split("\n");
    partial = lines.pop() ?? "";
    for (const line of lines) log(line);
  });
}

function findMachine(): Machine | undefined {
  if (node?.getBuiltinModule === undefined) return undefined;
  return {
    fs: node.getBuiltinModule("node:fs"),
    platform: node.platform,
    isatty: (descriptor) => node.getBuiltinModule("node:tty").isatty(descriptor),
  };
}

function openDescriptors(): Descriptors {
  const machine = findMachine();
  const input = machine === undefined ? sinkStream(() => {}) : systemStream(machine.fs, 0);
  // Through Node's own streams, the library's output keeps its place among the caller's.
  const outputs = node
    ? [sinkStream((bytes) => node.stdout.write(bytes)), sinkStream((bytes) => node.stderr.write(bytes))]
    : [consoleStream((line) => console.log(line)), consoleStream((line) => console.error(line))];
  return new Descriptors(machine, new ArrayBuffer(TABLE_BYTES), [input, ...outputs]).openReserved();
}

function changeFolder(path: string): void {
  if (!node?.getBuiltinModule?.("node:worker_threads").isMainThread) refuse("ENOTSUP");
  node.chdir(path);
}

/** Sockets and children need the event loop, which cannot turn during a call. So whatever is not given fails. */
function ulpImports(module: CompiledModule, functions: Functions): Functions {
  const names = engine.Module.imports(module).flatMap((each) => (each.module === "ulp" ? [each.name] : []));
  return Object.fromEntries(names.map((name) => [name, functions[name] ?? (() => failure("ENOTSUP"))]));
}

function cpuCount(): number {
  const { navigator } = globalThis as { navigator?: { hardwareConcurrency?: number } };
  return node?.getBuiltinModule?.("node:os").availableParallelism() ?? navigator?.hardwareConcurrency ?? 1;
}

class Library {
  readonly #base64: string;
  readonly #guest = new Guest();
  #module: CompiledModule | undefined;
  /** Made at the first call, and again after one that left it unusable. */
  #instance: Instance | undefined;
  /** The strings and arrays of the call under way, and how many of them the library has fetched. */
  #contents: Uint8Array[] | undefined;
  #fetched = 0;
  /** The last exception after which the instance can go on. */
  #harmless: Error | undefined;

  constructor(base64: string) {
    this.#base64 = base64;
  }

  wrap({ symbol, name, parameters, result }: Signature): (...args: unknown[]) => unknown {
    const senders = parameters.map(([parameter, kind]) => sender(kind, `\`${parameter}\` of \`${name}\``));
    const fetched = parameters.flatMap(([, kind], index) =>
      kind === "string" || elementOf(kind) ? [{ index, element: elementOf(kind) }] : [],
    );
    const call = (...args: unknown[]): unknown => {
      const contents: Uint8Array[] = [];
      const returned = this.#call(
        symbol,
        senders.map((send, index) => send(args[index], contents)),
        contents,
      );
      const scalars = Array.isArray(returned) ? returned : [returned ?? 0];
      const value = result === "void" ? undefined : receive(this.#guest, result, scalars);
      fetched.forEach(({ index, element }, at) => {
        if (element === undefined) return;
        const [address, length] = scalars.splice(0, 2);
        writeBack(args[index] as Sequence, elementsAt(this.#guest, element, address, length), contents[at], element);
      });
      return value;
    };
    return Object.defineProperty(call, "name", { value: name });
  }

  #call(symbol: string, args: Scalar[], contents: Uint8Array[]): Scalar | Scalar[] | undefined {
    if (this.#contents !== undefined) throw new Error("the library was called while it was running");
    this.#instance ??= this.#instantiate();
    this.#contents = contents;
    this.#fetched = 0;
    try {
      return this.#instance.exports[symbol]?.(...args);
    } catch (error) {
      const thrown = isStackOverflow(error) ? this.#overflow(error) : error;
      if (thrown !== this.#harmless) this.#instance = undefined;
      throw thrown instanceof Exit
        ? named("UlpExit", `the library exited with status ${thrown.status}`, { status: thrown.status })
        : thrown;
    } finally {
      this.#contents = undefined;
    }
  }

  /** Has the library panic, so that its output is flushed. */
  #overflow(cause: unknown): unknown {
    try {
      this.#instance?.exports.ulp_stack_overflow?.();
      return cause;
    } catch (panic) {
      return panic;
    }
  }

  #instantiate(): Instance {
    const guest = this.#guest;
    const descriptors = openDescriptors();
    const wasi = {
      ...basicFunctions(guest, { args: [], environment: node?.env ?? {} }),
      ...fileFunctions(guest, descriptors),
    };
    const ulp = {
      ...fileExtensions(guest, descriptors),
      change_folder: withFailure((path: number, length: number) => changeFolder(guest.text(path, length))),
      cpu_count: cpuCount,
      receive: (address: number): void => {
        const bytes = this.#contents?.[this.#fetched++] ?? [];
        guest.bytes(address, bytes.length).set(bytes);
      },
      fail: (message: number, length: number): never => {
        this.#harmless = named("UlpFailure", guest.text(message, length));
        throw this.#harmless;
      },
      panic: (place: number, placeLength: number, message: number, length: number, canGoOn: number): never => {
        const where = placeLength === 0 ? "" : `${guest.text(place, placeLength)}: `;
        const error = named("UlpPanic", `${where}panic: ${guest.text(message, length)}`);
        if (canGoOn) this.#harmless = error;
        throw error;
      },
    };
    this.#module ??= new engine.Module(Uint8Array.from(atob(this.#base64), (character) => character.charCodeAt(0)));
    const instance = new engine.Instance(this.#module, {
      [WASI]: wasiImports(this.#module, wasi),
      ulp: ulpImports(this.#module, ulp),
    });
    guest.memory = instance.exports.memory;
    return instance;
  }
}

function named(name: string, message: string, more: object = {}): Error {
  return Object.assign(new Error(message), { name, ...more });
}

export function loadLibrary(base64: string, signatures: readonly Signature[]): ((...args: unknown[]) => unknown)[] {
  const library = new Library(base64);
  return signatures.map((signature) => library.wrap(signature));
}
