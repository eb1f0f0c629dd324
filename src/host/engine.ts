/** The part of the `WebAssembly` global that the host uses. TypeScript declares it only along with the DOM. */

export type Scalar = number | bigint;
export type Exported = (...args: Scalar[]) => Scalar | Scalar[] | undefined;
/** Each takes what its import declares, which the type system cannot see. */
export type Functions = Readonly<Record<string, (...args: never[]) => unknown>>;

export interface CompiledModule {
  readonly [Symbol.toStringTag]: "WebAssembly.Module";
}

export interface Memory {
  readonly buffer: ArrayBufferLike;
}

export type Imports = Readonly<Record<string, Readonly<Record<string, Functions[string] | Memory | undefined>>>>;

export interface Instance {
  readonly exports: { readonly memory: Memory } & Readonly<Record<string, Exported | undefined>>;
}

interface Engine {
  readonly Module: {
    new (bytes: Uint8Array): CompiledModule;
    imports(module: CompiledModule): { module: string; name: string; kind: string }[];
    exports(module: CompiledModule): { name: string; kind: string }[];
  };
  readonly Instance: new (module: CompiledModule, imports: Imports) => Instance;
  readonly Memory: new (limits: { initial: number; maximum: number; shared: boolean }) => Memory;
}

export const engine = (globalThis as unknown as { WebAssembly: Engine }).WebAssembly;

/** V8 and JavaScriptCore throw a `RangeError`, and SpiderMonkey an `InternalError`. */
export function isStackOverflow(error: unknown): boolean {
  return error instanceof Error && /call stack size exceeded|too much recursion/.test(error.message);
}
