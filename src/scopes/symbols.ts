/** What names stand for, and the tables that hold them. */
import type { Diagnostics } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import type * as ast from "../syntax/ast.js";
import type { Module, ModuleFile, ModuleGraph } from "./modules.js";

export type VariableRole =
  | "variable"
  | "constant"
  | "parameter"
  | "loop variable"
  /** Bound by a pattern, `if var` or `while var`. */
  | "binding"
  | "self"
  | "err";

export interface LocalSymbol {
  readonly kind: "local";
  readonly name: string;
  readonly span: Span;
  readonly role: VariableRole;
  /**
   * Only the type checker knows whether an `or` has an `err`, or whether a name in a pattern is a variant. Such a
   * symbol is declared tentatively, and this is what the name means if it turns out to declare nothing.
   */
  readonly hidden: ScopeSymbol | undefined;
  isRead: boolean;
}

/** A top-level statement or definition. */
export interface Unit {
  readonly file: ModuleFile;
  /** Its place among the items of its module, the files taken as one text. */
  readonly order: number;
  /** The top-level things that it names. */
  readonly references: Set<TopLevelSymbol>;
}

interface TopLevel<Kind extends string, Definition> extends Unit {
  readonly kind: Kind;
  readonly name: string;
  readonly span: Span;
  readonly definition: Definition;
  isRead: boolean;
}

export type TypeDefinition = ast.RecordDefinition | ast.EnumDefinition | ast.InterfaceDefinition | ast.AliasDefinition;

export type GlobalSymbol = TopLevel<"global", ast.Declaration>;
export type FunctionSymbol = TopLevel<"function", ast.FunctionDefinition>;
export type TypeSymbol = TopLevel<"type", TypeDefinition>;
export type TopLevelSymbol = GlobalSymbol | FunctionSymbol | TypeSymbol;

export interface TypeParameterSymbol {
  readonly kind: "type parameter";
  readonly name: string;
  readonly span: ast.Name;
  readonly constraints: readonly ast.TypeExpression[];
  readonly file: ModuleFile;
}

export interface ModuleSymbol {
  readonly kind: "module";
  readonly name: string;
  readonly span: Span;
  /** Absent if the import failed. */
  readonly module: Module | undefined;
  isRead: boolean;
}

/** The label of a loop. Labels have a name space of their own, so it is in no symbol table. */
export interface LabelSymbol {
  readonly kind: "label";
  readonly name: string;
  readonly span: ast.Name;
}

/** Functions of the prelude that no signature could describe. */
export const PRELUDE_BUILTINS = ["print", "println", "eprint", "eprintln", "printi", "panic", "defined"] as const;

export type BuiltinName = (typeof PRELUDE_BUILTINS)[number];

export interface BuiltinSymbol {
  readonly kind: "builtin";
  readonly name: BuiltinName;
}

export type ScopeSymbol =
  LocalSymbol | TopLevelSymbol | TypeParameterSymbol | ModuleSymbol | LabelSymbol | BuiltinSymbol;

export type ScopeKind =
  "module" | "file" | "type" | "function" | "lambda" | "block" | "branch" | "loop" | "arm" | "fallback";

/** One symbol table. */
export class Scope {
  readonly children: Scope[] = [];
  /** Most scopes declare nothing, so the table is made when it is first needed. */
  #table: Map<string, ScopeSymbol> | undefined;

  constructor(
    readonly kind: ScopeKind,
    readonly parent: Scope | undefined,
    /** Absent for a module. */
    readonly span: Span | undefined,
  ) {
    parent?.children.push(this);
  }

  get symbols(): Iterable<ScopeSymbol> {
    return this.#table?.values() ?? [];
  }

  own(name: string): ScopeSymbol | undefined {
    return this.#table?.get(name);
  }

  add(symbol: ScopeSymbol): void {
    this.#table ??= new Map();
    this.#table.set(symbol.name, symbol);
  }
}

export interface TopLevelStatement extends Unit {
  /** Never a `declarationOrCall` that declares. */
  statement: ast.Statement;
}

export interface ModuleScopes {
  readonly scope: Scope;
  readonly statements: TopLevelStatement[];
  /** In the order of the source, including those whose name was taken already. */
  readonly definitions: (FunctionSymbol | TypeSymbol)[];
}

/** Where the results of resolving some code go. Those of a static branch count only if it is taken. */
export interface Findings {
  readonly diagnostics: Diagnostics;
  readonly references: Set<TopLevelSymbol>;
}

/** The result of the scope checker. */
export interface Scopes {
  readonly graph: ModuleGraph;
  readonly modules: ReadonlyMap<Module, ModuleScopes>;
  /**
   * For each name that declares or uses something, and each `self`. A method leads to its `self`, and an `or` or an
   * `if var` to its `err`. A name that has no entry has been reported.
   */
  readonly symbolOf: ReadonlyMap<Span, ScopeSymbol>;
  /** The functions and lambdas that hold a `return` with a value: `perhaps` if each is in static code. */
  readonly returnsValue: ReadonlyMap<Span, "surely" | "perhaps">;
  /** The branches of static statements that have not been taken. */
  readonly staticBranches: ReadonlyMap<Span, Findings>;

  /** What every file sees without an import. */
  prelude(): ScopeSymbol[];
  /** Resolves a definition of `std/`, or one of its methods. That is done on demand; other files are always ready. */
  prepare(symbol: TopLevelSymbol, method?: ast.FunctionDefinition): void;
  /** Says that a branch of a static statement is taken. Only then are its faults reported, and its names reached. */
  take(branch: Span): void;
}

/** What a symbol is, in the words of a message. */
export function describeSymbol(symbol: ScopeSymbol): string {
  switch (symbol.kind) {
    case "local":
      return symbol.role === "constant" || symbol.role === "parameter" ? symbol.role : "variable";
    case "global":
      return symbol.definition.isConst ? "constant" : "variable";
    case "builtin":
      return "function";
    case "function":
    case "type":
    case "type parameter":
    case "module":
    case "label":
      return symbol.kind;
  }
}

/** `self` and `err`, which no name in the source declares. */
export function isImplicit(symbol: ScopeSymbol): boolean {
  return symbol.kind === "local" && (symbol.role === "self" || symbol.role === "err");
}

export function isTopLevel(symbol: ScopeSymbol): symbol is TopLevelSymbol {
  return symbol.kind === "global" || symbol.kind === "function" || symbol.kind === "type";
}

export function isType(symbol: ScopeSymbol): symbol is TypeSymbol | TypeParameterSymbol {
  return symbol.kind === "type" || symbol.kind === "type parameter";
}
