/** What names stand for, and the tables that hold them. */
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
}

export interface ModuleSymbol {
  readonly kind: "module";
  readonly name: string;
  readonly span: Span;
  /** Absent if the import failed. */
  readonly module: Module | undefined;
  isRead: boolean;
}

/** Functions of the prelude that no signature could describe. */
export const PRELUDE_BUILTINS = ["print", "println", "eprint", "eprintln", "printi", "panic", "defined"] as const;

/** The functions of compile-time reflection, which only `std/` may call. */
export const REFLECTION_BUILTINS = [
  "kind_of",
  "name_of",
  "type_of",
  "has_method",
  "is_type",
  "is_sealed",
  "build_flag",
  "compile_error",
  "fields_of",
  "variants_of",
  "content_of",
  "key_of",
  "blank_object",
  "show_content",
] as const;

export type BuiltinName = (typeof PRELUDE_BUILTINS)[number] | (typeof REFLECTION_BUILTINS)[number];

export interface BuiltinSymbol {
  readonly kind: "builtin";
  readonly name: BuiltinName;
}

export type ScopeSymbol = LocalSymbol | TopLevelSymbol | TypeParameterSymbol | ModuleSymbol | BuiltinSymbol;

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

/** The result of the scope checker. */
export interface Scopes {
  readonly graph: ModuleGraph;
  readonly modules: ReadonlyMap<Module, ModuleScopes>;
  /**
   * For each name that declares or uses something, and each `self`. A method leads to its `self`, and an `or` or an
   * `if var` to its `err`. A name that has no entry has been reported.
   */
  readonly symbolOf: ReadonlyMap<Span, ScopeSymbol>;
  /** The functions and lambdas that hold a `return` with a value. */
  readonly returnsValue: ReadonlySet<Span>;

  /** What every file sees without an import. */
  prelude(): ScopeSymbol[];
  /** Resolves a definition of `std/`, or one of its methods. That is done on demand; other files are always ready. */
  prepare(symbol: TopLevelSymbol, method?: ast.FunctionDefinition): void;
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
      return symbol.kind;
  }
}

export function isTopLevel(symbol: ScopeSymbol): symbol is TopLevelSymbol {
  return symbol.kind === "global" || symbol.kind === "function" || symbol.kind === "type";
}

export function isType(symbol: ScopeSymbol): symbol is TypeSymbol | TypeParameterSymbol {
  return symbol.kind === "type" || symbol.kind === "type parameter";
}
