/** Name resolution: fills the symbol table of each module, then resolves each item against it. */
import type { Diagnostics } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { present } from "../source/invariant.js";
import { remembered } from "../source/remembered.js";
import type * as ast from "../syntax/ast.js";
import type { Module, ModuleFile, ModuleGraph } from "./modules.js";
import { reportRedeclared, type StaticBranch, type Tables, type Undeclared } from "./names.js";
import { Resolver } from "./resolver.js";
import {
  type BuiltinSymbol,
  type FunctionSymbol,
  isTopLevel,
  type LocalSymbol,
  type ModuleScopes,
  type ModuleSymbol,
  PRELUDE_BUILTINS,
  Scope,
  type ScopeSymbol,
  type Scopes,
  type TopLevelSymbol,
  type TypeSymbol,
  type Unit,
} from "./symbols.js";
import { reportUndeclared } from "./undeclared.js";
import { warnOfUnused } from "./unused.js";

export type { Scopes } from "./symbols.js";

export function checkScopes(graph: ModuleGraph, diagnostics: Diagnostics): Scopes {
  const checker = new ScopeChecker(graph, diagnostics);
  for (const module of graph.modules) checker.checkModule(module);
  reportUndeclared(checker);
  checker.isLate = true;
  warnOfUnused(checker);
  return checker;
}

function builtins(names: readonly BuiltinSymbol["name"][]): Map<string, ScopeSymbol> {
  return new Map(names.map((name) => [name, { kind: "builtin", name }]));
}

class ScopeChecker implements Scopes, Tables {
  readonly modules = new Map<Module, ModuleScopes>();
  readonly symbolOf = new Map<Span, ScopeSymbol>();
  readonly returnsValue = new Map<Span, "surely" | "perhaps">();
  readonly staticBranches = new Map<Span, StaticBranch>();
  readonly unusedImports = new Map<ModuleFile, Map<ScopeSymbol, ast.Name>>();
  readonly undeclared: Undeclared[] = [];
  /** Whether the program's own files are done, and what is resolved now belongs to `std/`. */
  isLate = false;
  readonly silenced = new Set<string>();
  readonly quietNames = new Map<Module, Set<string>>();
  readonly declared: [LocalSymbol, ModuleFile, Diagnostics][] = [];
  readonly assignments = new Map<ScopeSymbol, ast.Name[]>();
  readonly #fileScopes = new Map<ModuleFile, Scope>();
  readonly #typeScopes = new Map<TypeSymbol, Scope>();
  readonly #prepared = new Set<Span>();
  readonly #variantNames = new Set<string>();
  readonly #preludeBuiltins = builtins(PRELUDE_BUILTINS);
  readonly #runtimeScope = new Scope("module", undefined, undefined);

  constructor(
    readonly graph: ModuleGraph,
    readonly diagnostics: Diagnostics,
  ) {}

  fromPrelude(name: string, file: ModuleFile): ScopeSymbol | undefined {
    const symbol = this.#runtimeScope.own(name);
    if (symbol && isTopLevel(symbol) && (file.isStd || symbol.definition.isPublic)) return symbol;
    return this.#preludeBuiltins.get(name);
  }

  prelude(): ScopeSymbol[] {
    const defined = [...this.#runtimeScope.symbols].filter(
      (symbol) => isTopLevel(symbol) && symbol.definition.isPublic,
    );
    return [...this.#preludeBuiltins.values(), ...defined];
  }

  isVariantName(name: string): boolean {
    return this.#variantNames.has(name);
  }

  prepare(symbol: TopLevelSymbol, method?: ast.FunctionDefinition): void {
    const definition = method ?? symbol.definition;
    if (this.#prepared.has(definition) || (symbol.kind === "global" && !symbol.file.isStd)) return;
    this.#prepared.add(definition);
    if (method) this.prepare(symbol);
    const resolver = this.#resolver(symbol);
    if (symbol.kind === "global") resolver.statement(symbol.definition);
    else if (symbol.kind === "function") resolver.function(symbol.definition, false);
    else if (method) {
      resolver.scope = present(this.#typeScopes.get(symbol), "scope of a type");
      resolver.function(method, true);
    } else {
      resolver.typeDefinition(symbol.definition);
      this.#typeScopes.set(symbol, resolver.scope);
    }
    if (this.isLate) reportUndeclared(this);
  }

  take(branch: Span): void {
    const findings = this.staticBranches.get(branch);
    if (!findings) return;
    this.staticBranches.delete(branch);
    for (const diagnostic of findings.diagnostics.all) this.diagnostics.add(diagnostic);
    for (const symbol of findings.references) findings.unit.references.add(symbol);
  }

  checkModule(module: Module): void {
    const scope = module === this.graph.runtime ? this.#runtimeScope : new Scope("module", undefined, undefined);
    const contents: ModuleScopes = { scope, statements: [], definitions: [] };
    this.modules.set(module, contents);
    let order = 0;
    for (const file of module.files) {
      this.#fileScopes.set(
        file,
        new Scope("file", scope, { file: file.program.file, start: 0, end: file.program.file.text.length }),
      );
      for (const item of file.program.items) {
        this.#collect(item, { file, order: order++, references: new Set() }, contents);
      }
    }
    this.#declareGlobals(contents);
    for (const unit of contents.statements) {
      if (!unit.file.isStd || unit.statement.kind !== "declaration") this.#resolver(unit).statement(unit.statement);
    }
    for (const symbol of contents.definitions) {
      if (symbol.file.isStd) continue;
      this.prepare(symbol);
      if ("methods" in symbol.definition) for (const method of symbol.definition.methods) this.prepare(symbol, method);
    }
  }

  #resolver(unit: Unit): Resolver {
    return new Resolver(this, unit, present(this.#fileScopes.get(unit.file), "scope of a file"));
  }

  #collect(item: ast.Item, unit: Unit, contents: ModuleScopes): void {
    const { file, order, references } = unit;
    switch (item.kind) {
      case "import":
        return this.#import(item, unit);
      case "function":
      case "struct":
      case "class":
      case "enum":
      case "interface":
      case "alias": {
        const kind = item.kind === "function" ? "function" : "type";
        const symbol = {
          kind,
          name: item.name.text,
          span: item.name,
          definition: item,
          file,
          order,
          references,
          isRead: false,
        };
        contents.definitions.push(symbol as FunctionSymbol | TypeSymbol);
        this.#declare(symbol as FunctionSymbol | TypeSymbol, contents.scope);
        if (item.kind === "enum") for (const variant of item.variants) this.#variantNames.add(variant.name.text);
        return;
      }
      default:
        if (item.kind === "invalid") for (const name of item.names) this.silenced.add(name.text);
        contents.statements.push({ file, order, references, statement: item });
    }
  }

  #import(item: ast.Import, unit: Unit): void {
    const { file } = unit;
    const span = item.alias ?? item.path[item.path.length - 1];
    const module: ModuleSymbol = {
      kind: "module",
      name: span.text,
      span,
      module: file.imports.get(item),
      isRead: false,
    };
    if (!item.names) return void this.#addImported(span, module, file);
    for (const name of item.names) {
      const symbol = this.#resolver(unit).useMember(module, name);
      if (!symbol) this.silenced.add(name.text);
      else if (this.#addImported(name, symbol, file)) {
        remembered(this.unusedImports, file, () => new Map()).set(symbol, name);
      }
    }
  }

  /** False if the file has declared the name already. */
  #addImported(name: ast.Name, symbol: ModuleSymbol | TopLevelSymbol, file: ModuleFile): boolean {
    const scope = present(this.#fileScopes.get(file), "scope of a file");
    const own = scope.parent?.own(name.text);
    const earlier = scope.own(name.text) ?? (own && isTopLevel(own) && own.file === file ? own : undefined);
    if (earlier && "span" in earlier) {
      reportRedeclared(this.diagnostics, name, {
        name: name.text,
        span: this.#importedAt(earlier, file) ?? earlier.span,
      });
      return false;
    }
    scope.add(symbol);
    this.symbolOf.set(name, symbol);
    return true;
  }

  /** The name in the selective import that brings the symbol into the file, if one does. */
  #importedAt(symbol: ScopeSymbol, { program }: ModuleFile): ast.Name | undefined {
    const names = program.items.flatMap((item) => (item.kind === "import" ? (item.names ?? []) : []));
    return names.find((name) => this.symbolOf.get(name) === symbol);
  }

  /** Comes after the types, which decide what `A b;` means. */
  #declareGlobals(contents: ModuleScopes): void {
    for (const unit of contents.statements) {
      const { file, order, references, statement } = unit;
      const isAmbiguous = statement.kind === "declarationOrCall";
      const definition = isAmbiguous && this.#resolver(unit).declares(statement) ? statement.declaration : statement;
      if (definition.kind !== "declaration") continue;
      unit.statement = definition;
      for (const span of definition.binder.names) {
        if (span.text === "_") continue;
        this.#declare(
          { kind: "global", name: span.text, span, definition, file, order, references, isRead: false },
          contents.scope,
        );
      }
    }
  }

  #declare(symbol: TopLevelSymbol, scope: Scope): void {
    this.symbolOf.set(symbol.span, symbol);
    const other = scope.own(symbol.name) ?? this.#fileScopes.get(symbol.file)?.own(symbol.name);
    if (!other) return scope.add(symbol);
    const span = "span" in other ? (this.#importedAt(other, symbol.file) ?? other.span) : symbol.span;
    const isLater = isTopLevel(other) && span === other.span && other.order > symbol.order;
    if (isLater) reportRedeclared(this.diagnostics, span, symbol);
    else reportRedeclared(this.diagnostics, symbol.span, { name: other.name, span });
  }
}
