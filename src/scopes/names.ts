/** Declares and looks up names within one top-level item, and reports what is wrong with them. */

import type { Diagnostics } from "../source/diagnostic.js";
import type { Span } from "../source/file.js";
import { remembered } from "../source/remembered.js";
import { closest } from "../source/suggest.js";
import { ancestryOf } from "../syntax/ancestry.js";
import type * as ast from "../syntax/ast.js";
import { habitHint } from "./habits.js";
import { respeltName } from "./imports.js";
import type { Module, ModuleFile, ModuleGraph } from "./modules.js";
import { suits } from "./roles.js";
import {
  describeSymbol,
  type Findings,
  isTopLevel,
  isType,
  type LocalSymbol,
  type ModuleScopes,
  type ModuleSymbol,
  Scope,
  type ScopeKind,
  type ScopeSymbol,
  type TopLevelSymbol,
  type Unit,
  type VariableRole,
} from "./symbols.js";

export interface Undeclared {
  readonly name: ast.Name;
  readonly wantsType: boolean;
  /** Whether it stands alone on the left of an `=`. */
  readonly isAssigned: boolean;
  readonly isInDefinition: boolean;
  readonly scope: Scope;
  readonly unit: Unit;
  readonly diagnostics: Diagnostics;
}

export interface StaticBranch extends Findings {
  readonly unit: Unit;
}

/** What all the items of a program share while they are resolved. */
export interface Tables {
  readonly graph: ModuleGraph;
  readonly diagnostics: Diagnostics;
  readonly modules: Map<Module, ModuleScopes>;
  readonly symbolOf: Map<Span, ScopeSymbol>;
  readonly returnsValue: Map<Span, "surely" | "perhaps">;
  /** Those that are not known to be taken yet. */
  readonly staticBranches: Map<Span, StaticBranch>;
  /** For each file, what its selective imports name and nothing has used yet. */
  readonly unusedImports: Map<ModuleFile, Map<ScopeSymbol, ast.Name>>;
  /**
   * Names that are not to be reported as undeclared: they occur in text that did not parse, or have been reported
   * already.
   */
  readonly silenced: Set<string>;
  /** For each module that has an unused variable, the words in it that start with `_`. */
  readonly quietNames: Map<Module, Set<string>>;
  /** The local variables and constants of the program's own files. */
  readonly declared: [LocalSymbol, ModuleFile, Diagnostics][];
  /** Where each variable is assigned, as long as nothing has read it. */
  readonly assignments: Map<ScopeSymbol, ast.Name[]>;
  /** Reported last, when all the names that could be suggested for them are known. */
  readonly undeclared: Undeclared[];
  fromPrelude(name: string, file: ModuleFile): ScopeSymbol | undefined;
  prelude(): ScopeSymbol[];
  isVariantName(name: string): boolean;
}

export function reportRedeclared(diagnostics: Diagnostics, name: Span, earlier: { name: string; span?: Span }): void {
  const related = earlier.span ? [{ span: earlier.span, message: "it is first declared here" }] : [];
  diagnostics.error(name, `\`${earlier.name}\` is already declared in this scope`, { related });
}

export function reportShadowing(diagnostics: Pick<Diagnostics, "error">, name: Span, outer: ScopeSymbol): void {
  const related = "span" in outer ? [{ span: outer.span, message: "it is declared here" }] : [];
  diagnostics.error(name, `\`${outer.name}\` shadows a ${describeSymbol(outer)} declared above`, {
    related,
    hints: ["give one of them another name"],
  });
}

/** A global is in its module's table from the start, but not all the code above it can use it. */
export function isInReach(symbol: ScopeSymbol, from: Pick<Undeclared, "unit" | "isInDefinition">): boolean {
  if (symbol.kind !== "global" || symbol.order < from.unit.order || symbol.file.isStd) return true;
  if (symbol.file.module !== from.unit.file.module) return true;
  return symbol.definition.isConst && from.isInDefinition;
}

export class Names {
  /** Inside a function, a lambda or a type, where the constants of the whole module are visible. */
  isInDefinition = false;
  findings: Findings;

  constructor(
    readonly tables: Tables,
    readonly unit: Unit,
    public scope: Scope,
  ) {
    this.findings = { diagnostics: tables.diagnostics, references: unit.references };
  }

  open(kind: ScopeKind, span: Span): void {
    this.scope = new Scope(kind, this.scope, span);
  }

  close(): void {
    this.scope = this.scope.parent ?? this.scope;
  }

  find(name: string, typesOnly = false): ScopeSymbol | undefined {
    for (let scope: Scope | undefined = this.scope; scope; scope = scope.parent) {
      const symbol = scope.own(name);
      if (!symbol || !isInReach(symbol, this)) continue;
      if (!typesOnly || isType(symbol) || symbol.kind === "module") return symbol;
    }
    return this.tables.fromPrelude(name, this.unit.file);
  }

  /** The variable or constant above that a new one of this name would shadow. */
  shadowed(name: string): ScopeSymbol | undefined {
    const outer = name === "err" ? undefined : this.find(name);
    if (outer?.kind === "local") return outer;
    if (outer?.kind !== "global" || this.unit.file.isStd || outer.file.module !== this.unit.file.module) {
      return undefined;
    }
    return outer.order < this.unit.order ? outer : undefined;
  }

  declare(name: ast.Name, role: VariableRole): void {
    if (name.text === "_") return;
    const earlier = this.scope.own(name.text);
    const outer = earlier ? undefined : this.shadowed(name.text);
    const isImplicit = earlier?.kind === "local" && earlier.role === "err";
    if (earlier && !isImplicit) reportRedeclared(this.findings.diagnostics, name, earlier);
    if (outer) reportShadowing(this.findings.diagnostics, name, outer);
    const symbol = this.declareQuietly(name, name.text, role, undefined);
    const isDeclaration = role === "variable" || role === "constant";
    if (isDeclaration && !this.unit.file.isStd)
      this.tables.declared.push([symbol, this.unit.file, this.findings.diagnostics]);
  }

  declareQuietly(span: Span, name: string, role: VariableRole, hidden: ScopeSymbol | undefined): LocalSymbol {
    const symbol: LocalSymbol = { kind: "local", name, span, role, hidden, isRead: false };
    this.scope.add(symbol);
    this.tables.symbolOf.set(span, symbol);
    return symbol;
  }

  declareTypeParameters(parameters: readonly ast.TypeParameter[]): void {
    for (const { name, constraints } of parameters) {
      const earlier = this.find(name.text, true);
      if (earlier?.kind === "type parameter") reportRedeclared(this.findings.diagnostics, name, earlier);
      const symbol: ScopeSymbol = {
        kind: "type parameter",
        name: name.text,
        span: name,
        constraints,
        file: this.unit.file,
      };
      this.scope.add(symbol);
      this.tables.symbolOf.set(name, symbol);
    }
  }

  use(name: ast.Name, isRead = true): ScopeSymbol | undefined {
    const symbol = this.find(name.text);
    if (symbol) this.bind(name, symbol, isRead);
    else this.#reportUndeclared(name, false, !isRead);
    if (symbol && !isRead && "isRead" in symbol && !symbol.isRead) {
      remembered(this.tables.assignments, symbol, () => []).push(name);
    }
    return symbol;
  }

  bind(span: Span, symbol: ScopeSymbol, isRead = true): void {
    this.tables.symbolOf.set(span, symbol);
    this.tables.unusedImports.get(this.unit.file)?.delete(symbol);
    // A tentative symbol may turn out to mean the one that it hides.
    for (let each: ScopeSymbol | undefined = symbol; each; each = each.kind === "local" ? each.hidden : undefined) {
      if (isTopLevel(each)) this.findings.references.add(each);
      if (isRead && "isRead" in each) each.isRead = true;
    }
  }

  /** Resolves `module.name`. */
  useMember(owner: ModuleSymbol, name: ast.Name): TopLevelSymbol | undefined {
    const scope = owner.module && this.tables.modules.get(owner.module)?.scope;
    if (!scope) return undefined;
    const symbol = scope.own(name.text);
    if (symbol && isTopLevel(symbol)) {
      if (!symbol.definition.isPublic && !this.unit.file.isStd && !this.unit.file.program.isGenerated) {
        this.#reportPrivate(
          name,
          symbol.span,
          owner,
          symbol.kind === "global" && !symbol.definition.isConst,
          symbol.file.isStd,
        );
      }
      this.bind(name, symbol);
      return symbol;
    }
    if (this.tables.silenced.has(name.text)) return undefined;
    const ancestry = ancestryOf(this.unit.file.program);
    const names = [...scope.symbols]
      .filter((each) => isTopLevel(each) && each.definition.isPublic && suits(ancestry, name, each))
      .map((each) => each.name);
    this.findings.diagnostics.error(name, `the module \`${owner.name}\` has no \`${name.text}\``, {
      hints: [respeltName(this.unit.file.program, name, closest(name.text, names))],
    });
    return undefined;
  }

  useType(path: readonly ast.Name[]): void {
    let last = path[0];
    let symbol = this.find(last.text, true) ?? this.find(last.text);
    if (symbol) this.bind(last, symbol);
    else this.#reportUndeclared(last, true);
    if (symbol?.kind === "module" && path.length > 1) {
      last = path[1];
      symbol = this.useMember(symbol, last);
    }
    if (!symbol) return;
    if (!isType(symbol)) {
      this.findings.diagnostics.error(last, `\`${last.text}\` is a ${describeSymbol(symbol)}, not a type`, {
        hints: [habitHint(ancestryOf(this.unit.file.program), last)],
      });
    } else if (last !== path[path.length - 1]) {
      this.findings.diagnostics.error(path[path.length - 1], `\`${last.text}\` is a type, and holds no other types`);
    }
  }

  /** What a path of one or two names stands for. Reports nothing if it is undeclared. */
  peek(path: readonly ast.Name[]): ScopeSymbol | undefined {
    const first = this.find(path[0].text);
    if (path.length === 1) return first;
    if (path.length > 2 || first?.kind !== "module" || !first.module) return undefined;
    return this.tables.modules.get(first.module)?.scope.own(path[1].text);
  }

  #reportPrivate(name: ast.Name, definition: Span, owner: ModuleSymbol, isVariable: boolean, isStd: boolean): void {
    const hint = isVariable
      ? "a variable cannot be `pub`; offer it through a `pub fn`"
      : "mark it `pub` to use it outside";
    const detail = isStd ? {} : { related: [{ span: definition, message: "it is declared here" }], hints: [hint] };
    this.findings.diagnostics.error(name, `\`${name.text}\` is private to the module \`${owner.name}\``, detail);
  }

  #reportUndeclared(name: ast.Name, wantsType: boolean, isAssigned = false): void {
    if (!this.tables.silenced.has(name.text)) {
      const { isInDefinition, scope, unit } = this;
      this.tables.undeclared.push({
        name,
        wantsType,
        isAssigned,
        isInDefinition,
        scope,
        unit,
        diagnostics: this.findings.diagnostics,
      });
    }
  }
}
