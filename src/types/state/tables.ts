/** What the checker has worked out so far about a program. Each table is filled on demand by the file that it names. */

import type { Module, ModuleFile } from "../../scopes/modules.js";
import type { GlobalSymbol, TopLevelSymbol, TypeParameterSymbol, TypeSymbol } from "../../scopes/symbols.js";
import type { Diagnostic } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import type { Bindings } from "../model/table.js";
import type { EnumShape, Expression, Fact, Field, TypedFunction, Variable } from "../model/tree.js";
import type { Parameter, Type } from "../model/type.js";

/** Why an instance of a generic exists: the use that asked for it, and what asked for the code around that use. */
export interface Request {
  readonly span: Span;
  readonly isInStd: boolean;
  readonly name: () => string;
  readonly parent: Request | undefined;
}

/**
 * One try at checking code whose type is being inferred. Its diagnostics and facts are dropped if it needed a type that
 * was still being inferred.
 */
export interface Attempt {
  readonly diagnostics: Diagnostic[];
  readonly facts: Fact[];
  metPending: boolean;
}

export interface Surroundings {
  readonly file: ModuleFile;
  /** The definition in which the code stands. */
  readonly symbol?: TopLevelSymbol;
  readonly bindings?: Bindings;
  readonly request?: Request;
  readonly attempt?: Attempt;
}

export interface Inference {
  state: "unknown" | "running" | "known";
  /** How many types were known when it last failed to settle. Until more are, it would fail again. */
  stuckAt: number;
  /** Checks the code, and tells whether that settled the type. */
  run(attempt: Attempt): boolean;
  /** Reports that the type cannot be inferred, and settles it as `invalid`. */
  giveUp(): void;
}

export interface Signature {
  /** For a method, those of its type and then its own. */
  readonly generics: readonly TypeParameterSymbol[];
  readonly self: Parameter | undefined;
  readonly parameters: readonly Parameter[];
  /** Absent if it is inferred. */
  readonly result: Type | undefined;
}

export interface Instance {
  readonly typed: TypedFunction;
  readonly definition: ast.FunctionDefinition;
  readonly surroundings: Surroundings;
  readonly self: Parameter | undefined;
  readonly parameters: readonly Parameter[];
  /** Absent if the result is declared. */
  inference: Inference | undefined;
}

/** A field of a record, of a record that is embedded in it, or of the payload of one of an enum's variants. */
export interface Slot {
  readonly field: Field;
  /** The type that declares it. */
  readonly owner: Type;
  readonly variant: number | undefined;
  /** The indexes of the embedded fields that lead to it, and then its own. */
  readonly path: readonly number[];
  /** Its place among all the slots of the type. */
  readonly number: number;
  /** For an embedded record whose fields count as the outer one's: their slots. */
  inner: readonly Slot[] | undefined;
}

export interface Size {
  readonly scalars: number;
  readonly depth: number;
  /** The type has been reported as too large, so the types that contain it need not be. */
  readonly isFaulty?: boolean;
}

export type Ability = "equality" | "order" | "key";

export interface GlobalDeclaration {
  /** By the name that declares each. */
  readonly variables: Map<Span, Variable>;
  /** What the declaration does, once it is checked. */
  statement: Expression | undefined;
  /** The value of a constant that folds. */
  constant: Expression | undefined;
  /** Absent if the type is written. */
  inference: Inference | undefined;
}

/** Written types that have been resolved (`declarations/resolve.ts`). */
export class ResolvedTypes {
  readonly aliases = new Map<TypeSymbol, Type>();
  /** The aliases that are being expanded now. To meet one of them again is to find a cycle. */
  readonly openAliases = new Set<TypeSymbol>();
  /** The types that the program uses. An instance of a generic type has the request that first named it. */
  readonly admitted = new Map<Type, Request | undefined>();
  /** The runtime's definitions of the built-in types, by the name in their `@builtin`. */
  builtins: ReadonlyMap<string | undefined, TypeSymbol> | undefined;
}

/** Fields and variants (`declarations/records.ts`). */
export class RecordTables {
  readonly fields = new Map<Type, readonly Field[]>();
  readonly slots = new Map<Type, readonly Slot[]>();
  readonly enums = new Map<Type, EnumShape>();
  /** Whether C has a struct with the same layout. */
  readonly cTypes = new Map<Type, boolean>();
  readonly variantIndexes = new Map<EnumShape, Map<string, number>>();
}

/** The sizes of values (`declarations/sizes.ts`). */
export class SizeTables {
  /** A type is "open" while the values inside it are being measured. */
  readonly measured = new Map<Type, Size | "open">();
  readonly isBoxed = new Map<Type, boolean>();
}

/** Functions and methods (`declarations/instances.ts`). */
export class TemplateTables {
  readonly signatures = new Map<ast.FunctionDefinition, Signature>();
  /** By definition, and then by the key of the type arguments. */
  readonly instances = new Map<ast.FunctionDefinition, Map<string, Instance>>();
}

/** The functions that the checker writes itself (`declarations/defaults.ts`). */
export class HelperTables {
  /** By the field, or by the parameter of an instance. */
  readonly defaults = new Map<Field | Parameter, TypedFunction>();
  /** By the function that they call, and then by their own parameters. */
  readonly forwarders = new Map<TypedFunction, Map<string, TypedFunction>>();
}

/** The constraints of type parameters (`declarations/constraints.ts`). */
export class ConstraintTables {
  readonly resolved = new Map<TypeParameterSymbol, readonly Type[]>();
  /** Whether the arguments of each instance of a generic type meet them. */
  readonly isMet = new Map<Type, boolean>();
}

/** The types that are known to have each ability (`declarations/abilities.ts`). */
export class ProvenAbilities implements Record<Ability, Set<Type>> {
  readonly equality = new Set<Type>();
  readonly order = new Set<Type>();
  readonly key = new Set<Type>();
}

/** How far generics have expanded (`declarations/limits.ts`). */
export class Expansion {
  instances = 0;
  /** Of the bodies of `static for`. */
  copies = 0;
  hasOverflowed = false;
}

/** The types put into interface values, which each need a `show` if any is printed (`declarations/interfaces.ts`). */
export class BoxedTypes {
  /** By the key of the content and the interface, and the name of the method. */
  readonly implementations = new Map<string, TypedFunction>();
  isAnyShown = false;
  /** Until then, for each such type, the job that instantiates its `show`. */
  readonly waiting = new Map<Type, () => void>();
}

/** Top-level variables and constants (`bodies/globals.ts`). */
export class GlobalTables {
  /** The function that runs each module's top-level statements. */
  readonly starts = new Map<Module, TypedFunction>();
  readonly declarations = new Map<ast.Declaration, GlobalDeclaration>();
  readonly isAlwaysReady = new Map<ast.Declaration, boolean>();
  /** The constants of `std/` that fold to a value. */
  readonly stdConstants = new Map<GlobalSymbol, Expression>();
}

/** The inferences in progress (`state/inference.ts`). */
export class InferenceStack {
  /** Innermost last. */
  readonly running: Inference[] = [];
  /** How many of them are on JavaScript's own stack. */
  nesting = 0;
  /** How many types have been inferred so far. */
  settled = 0;
}
