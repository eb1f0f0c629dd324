/** What each name in a file stands for: the answers of both checkers, joined, and completed where they have none. */
import { isImplicit, type LocalSymbol, type ModuleSymbol, type ScopeSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import type { Entry } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { among, certainly, checkedMeaning, labelMeaning, type Meaning, memberMeaning, UNKNOWN } from "./meanings.js";
import { type Node, nodesOf } from "./nodes.js";

/** A name in the source, or a `self`. */
export interface Occurrence extends Meaning {
  readonly span: Span;
}

/** Whether no other file could name it. Any caller may name a parameter. */
export function isLocal(analysis: Analysis, { symbol, isCertain }: Occurrence): boolean {
  if (!isCertain || !symbol) return false;
  if (symbol.kind === "local") return !analysis.parameterNamed(symbol.span);
  return symbol.kind === "type parameter" || symbol.kind === "module" || symbol.kind === "label";
}

/** In the order of the source. */
export function findOccurrences(analysis: Analysis, program: ast.Program): Occurrence[] {
  return new Finder(analysis, program).run();
}

class Finder {
  readonly #found = new Map<number, Occurrence>();
  /** What each `or` and `if var` tests. */
  readonly #tested = new Map<Span, ast.Expression>();

  constructor(
    private readonly analysis: Analysis,
    private readonly program: ast.Program,
  ) {}

  run(): Occurrence[] {
    // The one name in `embed Widget;` uses a type and declares a field, so the two keep one name.
    for (const [field, { path }] of this.analysis.declarations(this.program.file).embedded) {
      const type = this.#ofName(path[path.length - 1]);
      this.#add(field, { ...type, definitions: [...type.definitions, field] });
    }
    for (const entry of this.analysis.outline(this.program.file)) this.#declare(entry);
    for (const node of nodesOf(this.program.items, (node) => this.#partsOf(node))) this.#visit(node);
    return [...this.#found.values()].sort((a, b) => a.span.start - b.span.start);
  }

  /** The first answer stands. It comes from the node around the name, which knows the name's part. */
  #add(span: Span, meaning: Meaning): void {
    if (!this.#found.has(span.start)) this.#found.set(span.start, { span, ...meaning });
  }

  #declare({ name, attributes, members }: Entry): void {
    this.#add(name, { symbol: this.analysis.scopes.symbolOf.get(name), ...certainly([name]) });
    for (const attribute of attributes) {
      for (const word of [attribute.name, ...attribute.args.flatMap(({ label }) => label ?? [])]) {
        this.#add(word, certainly([]));
      }
    }
    for (const member of members) this.#declare(member);
  }

  /** Of the two readings of `A b;`, only the one that the scope checker took. */
  #partsOf(node: Node): object {
    if (node.kind !== "declarationOrCall") return node;
    const [name] = node.declaration.binder.names;
    const symbol = this.analysis.scopes.symbolOf.get(name);
    return [symbol && "span" in symbol && symbol.span === name ? node.declaration : node.call];
  }

  #visit(node: Node): void {
    switch (node.kind) {
      case "name":
      case "self":
        return this.#add(node, this.#ofName(node));
      case "member":
        return this.#add(node.name, this.#ofMember(node));
      case "limit":
        return this.#add(node.name, certainly([]));
      case "import":
        return this.#visitImport(node);
      case "function":
        // With no body, the parameters are in no scope.
        if (!node.body) for (const { name } of node.parameters) this.#add(name, certainly([name]));
        return;
      case "call":
        for (const { label } of node.args) if (label) this.#add(label, labelMeaning(this.analysis, label, node.callee));
        return;
      case "binary":
        return void this.#tested.set(node, node.left);
      case "if":
      case "ifExpression":
        for (const { condition } of node.branches) {
          if (condition.kind === "unwrap") this.#tested.set(condition, condition.value);
        }
        return;
      case "match":
      case "matchExpression":
        for (const arm of node.arms)
          this.#visitPatterns(arm.patterns, node.subject, node.kind === "match" && node.isStatic);
        return;
      case "patternTest":
        return this.#visitPatterns([node.pattern], node.value);
      default:
        return;
    }
  }

  #ofName(name: Span): Meaning {
    return this.#ofSymbol(this.analysis.scopes.symbolOf.get(name));
  }

  #ofSymbol(symbol: ScopeSymbol | undefined): Meaning {
    if (!symbol) return UNKNOWN;
    const own = { symbol, ...certainly(symbol.kind === "builtin" || isImplicit(symbol) ? [] : [symbol.span]) };
    if (symbol.kind !== "local" || !symbol.hidden) return own;
    const outcomes = this.#trialsOf(symbol);
    const hidden = this.#ofSymbol(symbol.hidden);
    if (outcomes.size === 1) return outcomes.has(true) ? own : hidden;
    if (hidden.definitions.length === 0) return own;
    return { symbol, definitions: [symbol.span, ...hidden.definitions], isCertain: false };
  }

  /** Whether a symbol on trial came to be declared, in each instance of the code. */
  #trialsOf({ role, span }: LocalSymbol): Set<boolean> {
    const { facts } = this.analysis;
    const tested = role === "err" ? this.#tested.get(span) : undefined;
    if (tested) return new Set(facts.typesAt(tested).map(({ kind }) => kind === "fallible"));
    return new Set(facts.typesAt(span).map(() => facts.definitionsAt(span).length === 0));
  }

  #ofMember(node: ast.ExpressionOf<"member">): Meaning {
    const isOfModule = this.analysis.scopes.symbolOf.get(node.object)?.kind === "module";
    return isOfModule ? this.#ofName(node.name) : memberMeaning(this.analysis, node);
  }

  /** Only some imports declare the last name of their path. */
  #visitImport(node: ast.Import): void {
    const { scopes, files } = this.analysis;
    const last = node.path[node.path.length - 1];
    const module = files.find(({ program }) => program === this.program)?.imports.get(node);
    const symbol: ModuleSymbol = { kind: "module", name: last.text, span: last, module, isRead: true };
    for (const name of node.path) {
      if (!scopes.symbolOf.has(name)) this.#add(name, { ...certainly([]), symbol: name === last ? symbol : undefined });
    }
  }

  /** A `static match` checks no pattern after the one that fits. */
  #visitPatterns(patterns: readonly ast.Pattern[], subject: ast.Expression, isStatic = false): void {
    const { facts, owners } = this.analysis;
    for (const node of nodesOf(patterns)) {
      if (node.kind !== "pathPattern") continue;
      const { path } = node;
      const name = path[path.length - 1];
      const isChecked = facts.typesAt(isStatic ? name : subject).length > 0;
      const variant = checkedMeaning(this.analysis, name);
      if (variant) this.#add(name, variant);
      if (isChecked && this.analysis.scopes.symbolOf.has(name)) continue;
      const owner = path.length > 1 ? path[path.length - 2] : patterns.includes(node) ? subject : undefined;
      this.#add(name, this.#ofUncheckedPattern(name, owner && owners.variantsOf(owner)));
    }
  }

  /** A variant comes before a constant or a new variable, but only the type tells whether there is one. */
  #ofUncheckedPattern(name: ast.Name, members: readonly Entry[] | undefined): Meaning {
    const isVariant = ({ kind }: Entry): boolean => kind === "variant";
    const variants = among(
      this.analysis,
      name,
      (members ?? this.analysis.membersSeenFrom(name.file)).filter(isVariant),
    );
    const symbol = this.analysis.scopes.symbolOf.get(name);
    const other = symbol && "span" in symbol ? [symbol.span] : [];
    if (variants.definitions.length === 0) return symbol ? { symbol, ...certainly(other) } : UNKNOWN;
    return members ? variants : { definitions: [...variants.definitions, ...other], isCertain: false };
  }
}
