/** What a debug build knows of its source: which variables each instruction sees, where they lie, and their types. */
import type { Span } from "../source/file.js";
import type { Data, Func, Value } from "./ir.js";

/** In a module that `notesInlining`, the origin of inlined code also has the calls that brought it to where it is. */
export interface Origin extends Span {
  readonly calls?: readonly Span[];
}

export interface DebugMember {
  readonly name: string;
  readonly offset: number;
  readonly type: DebugType;
  /** Set if the member is this one bit of what lies at its offset. */
  readonly bit?: number;
}

/** The name and offset of a sequence's data pointer or length. */
export type HeaderField = Pick<DebugMember, "name" | "offset">;

/** Members that exist only while the record's tag has this value. */
export interface DebugVariant {
  readonly tag: bigint;
  readonly members: readonly DebugMember[];
}

type Described<Kind extends string, Parts> = Readonly<{ kind: Kind; name: string; size: number } & Parts>;

/** Parts are given on demand, since a type may contain itself. */
export type DebugType =
  | Described<"scalar", { encoding: "signed" | "unsigned" | "float" | "boolean" | "character" }>
  | Described<"enumeration", { values: readonly { readonly name: string; readonly value: bigint }[] }>
  | Described<"pointer", { target?: () => DebugType }>
  | Described<"record", { members: () => readonly DebugMember[] }>
  /** A word that holds the address of a record, and is shown as that record. It is only ever a pointer's target. */
  | Described<"handle", { members: () => readonly DebugMember[] }>
  | Described<"union", { tag: DebugMember; variants: () => readonly DebugVariant[] }>
  /** So many elements, in place. */
  | Described<"row", { element: () => DebugType; count: number }>
  /** A header that holds the address of the elements and an `i32` length. If `isBoxed`, a pointer to such a header. */
  | Described<"sequence", { element: () => DebugType; isBoxed: boolean; data: HeaderField; length: HeaderField }>;

export interface DebugVariable {
  readonly name: string;
  readonly type: DebugType;
  /** Where it is stored: a `slot`, or a global. */
  readonly home: Value | Data;
  /** Whether `home` holds the variable's address rather than its value. */
  readonly isIndirect: boolean;
}

/** From a declaration to the end of its block. Each variable thus has a scope of its own, inside those before it. */
export interface VariableScope {
  readonly kind: "variable";
  readonly variable: DebugVariable;
  readonly outer: DebugScope | undefined;
}

/** The copy of a function's body that took the place of a call. */
export interface InlinedCall {
  readonly kind: "call";
  readonly callee: Func;
  /** The origin of the call, if it was written anywhere. */
  readonly site: Span | undefined;
  readonly outer: DebugScope | undefined;
}

/** An optimised build describes no variables, and only such a build inlines. So the two kinds do not mix. */
export type DebugScope = VariableScope | InlinedCall;

export interface DebugInfo {
  /** The top level of the entry module, where a backtrace ends. */
  main: Func | undefined;
  readonly globals: DebugVariable[];
  /** For the functions that a debugger steps through, which are all but the runtime's. */
  readonly parameters: Map<Func, readonly DebugVariable[]>;
  /** The scope of each source span in those functions. A span belongs to only one scope. */
  readonly scopes: Map<Span, DebugScope | undefined>;
  /** The functions that only pass a call on, each with the one that it calls unless the optimiser may inline that. */
  readonly thunks: Map<Func, Func | undefined>;
}

/** The innermost inlined call that the code from this origin is part of. */
export function inlinedCallAt(origin: Span, { scopes }: DebugInfo): InlinedCall | undefined {
  const scope = scopes.get(origin);
  return scope?.kind === "call" ? scope : undefined;
}

/** The platform layer counts as part of the runtime. */
export function isRuntime({ name, isStandard }: Func): boolean {
  return name.startsWith("runtime.") || (isStandard && name.startsWith("platform."));
}

/**
 * A call as a backtrace shows it. Within inlined code, one call stands for several. The runtime puts "at" before the
 * first.
 */
export function describeCall(caller: Func, origin: Span | undefined, debug: DebugInfo | undefined): string {
  const calls: string[] = [];
  for (let site = origin; site !== undefined; ) {
    const inlined: InlinedCall | undefined = debug && inlinedCallAt(site, debug);
    const func = inlined?.callee ?? caller;
    // The calls that start the modules, those of thunks and the runtime's own would only be noise.
    if (site.end > site.start && !isRuntime(func) && !debug?.thunks.has(func)) {
      const { line, column } = site.file.positionAt(site.start);
      calls.push(`${func.name} (${site.file.path}:${line}:${column})`);
    }
    site = inlined?.site;
  }
  return calls.join("\n    at ");
}
