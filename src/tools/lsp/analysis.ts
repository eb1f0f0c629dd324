/** One compilation, indexed for an editor's questions: what is at this place, what is its type, where is it defined. */
import type { Compilation } from "../../driver/pipeline.js";
import type { ModuleFile } from "../../scopes/modules.js";
import type { ScopeSymbol, Scopes } from "../../scopes/symbols.js";
import type { SourceFile, Span } from "../../source/file.js";
import type { Host } from "../../source/host.js";
import { present } from "../../source/invariant.js";
import type * as ast from "../../syntax/ast.js";
import type { TypedProgram } from "../../types/tree.js";
import type { Type } from "../../types/type.js";
import { Facts } from "../doc/facts.js";
import { type Entry, outlineOf } from "../doc/outline.js";

/** A name in the source, or a `self`. */
export interface Occurrence {
  readonly span: Span;
  readonly symbol: ScopeSymbol | undefined;
  /** The names that define it: several where each instance of a generic finds its own. */
  readonly definitions: readonly Span[];
}

type Node = ast.Item | ast.Expression | ast.TypeExpression | ast.Pattern;

/** All the nodes that have a kind, in no order. */
export function* nodesOf(program: ast.Program): Generator<Node> {
  const pending: unknown[] = [program.items];
  while (pending.length > 0) {
    const next = pending.pop();
    if (typeof next !== "object" || next === null || next === program.file) continue;
    if ("kind" in next) yield next as Node;
    for (const part of Object.values(next)) pending.push(part);
  }
}

export class Analysis {
  readonly scopes: Scopes;
  readonly typed: TypedProgram;
  /** The file that was asked about. */
  readonly subject: ModuleFile;
  readonly #files: readonly ModuleFile[];
  readonly #outlines = new Map<SourceFile, Entry[]>();
  #facts: Facts | undefined;
  #occurrences: Occurrence[] | undefined;

  constructor(
    readonly compilation: Compilation,
    readonly path: string,
    private readonly host: Host,
  ) {
    this.scopes = present(compilation.scopes, "scopes");
    this.typed = present(compilation.typed, "types");
    this.#files = this.scopes.graph.modules.flatMap(({ files }) => files);
    const isSubject = ({ program }: ModuleFile): boolean => this.pathOf(program.file) === path;
    this.subject = present(this.scopes.graph.entry.files.find(isSubject), "file in its module");
  }

  get file(): SourceFile {
    return this.subject.program.file;
  }

  pathOf(file: SourceFile): string {
    return this.host.canonicalPath(file.path);
  }

  outline(file: SourceFile): readonly Entry[] {
    const program = this.#files.find((each) => each.program.file === file)?.program;
    const outline = this.#outlines.get(file) ?? (program ? outlineOf(program) : []);
    this.#outlines.set(file, outline);
    return outline;
  }

  /** The top-level definitions of all the modules. */
  allEntries(): Entry[] {
    return this.#files.flatMap(({ program }) => this.outline(program.file));
  }

  /** The top-level definition, member or part of a payload that has this name. */
  entryNamed({ file, start }: Span): Entry | undefined {
    const search = (entries: readonly Entry[]): Entry | undefined => {
      const around = entries.filter(({ span }) => span.start <= start && start < span.end);
      return around.find(({ name }) => name.start === start) ?? (around[0] && search(around[0].members));
    };
    return search(this.outline(file));
  }

  get facts(): Facts {
    this.#facts ??= new Facts(this.typed.facts);
    return this.#facts;
  }

  /** The types of a name or expression. A variable that is only assigned here has them at its declaration. */
  typesOf(span: Span): Type[] {
    const own = this.facts.typesAt(span);
    const symbol = this.scopes.symbolOf.get(span);
    const isVariable = symbol?.kind === "global" || (symbol?.kind === "local" && !isImplicit(symbol));
    return own.length === 0 && isVariable ? this.facts.typesAt(symbol.span) : own;
  }

  /** The definition around a place in the subject. */
  entryAround(offset: number): Entry | undefined {
    return this.outline(this.file).find(({ span }) => span.start <= offset && offset < span.end);
  }

  /** Those of the subject. */
  get occurrences(): readonly Occurrence[] {
    this.#occurrences ??= this.#findOccurrences();
    return this.#occurrences;
  }

  /** A cursor right behind a name is on it too. */
  occurrenceAt(offset: number): Occurrence | undefined {
    const touched = this.occurrences.filter(({ span }) => span.start <= offset && offset <= span.end);
    return touched.find(({ span }) => offset < span.end) ?? touched[0];
  }

  #findOccurrences(): Occurrence[] {
    this.#resolveStandardSubject();
    const found = new Map<number, Occurrence>();
    const add = (span: Span, symbol: ScopeSymbol | undefined, definitions: readonly Span[]): void => {
      const earlier = found.get(span.start);
      if (!earlier || (!earlier.symbol && earlier.definitions.length === 0)) {
        found.set(span.start, { span, symbol, definitions });
      }
    };
    const nodes = [...nodesOf(this.subject.program)];
    for (const node of nodes) {
      if (node.kind !== "name" && node.kind !== "self") continue;
      const members = this.facts.definitionsAt(node);
      const symbol = members.length > 0 ? undefined : this.scopes.symbolOf.get(node);
      if (symbol) add(node, symbol, symbol.kind === "builtin" || isImplicit(symbol) ? [] : [symbol.span]);
      else add(node, undefined, members);
    }
    const declare = ({ name, members }: Entry): void => {
      add(name, undefined, [name]);
      members.forEach(declare);
    };
    this.outline(this.file).forEach(declare);
    // What the type checker does not say: labels, and members in a generic of which there is no instance.
    for (const node of nodes) {
      if (node.kind === "member" && found.get(node.name.start)?.definitions.length === 0) {
        add(node.name, undefined, this.#guessMember(node));
      }
      if (node.kind !== "call") continue;
      const callee = found.get((node.callee.kind === "member" ? node.callee.name : node.callee).start)?.definitions[0];
      for (const { label } of node.args) {
        if (label) add(label, undefined, membersNamed(label.text, callee && this.entryNamed(callee)));
      }
    }
    return [...found.values()].sort((a, b) => a.span.start - b.span.start);
  }

  #guessMember({ object, name }: ast.ExpressionOf<"member">): Span[] {
    if (object.kind === "self") return membersNamed(name.text, this.entryAround(object.start));
    const symbol = this.scopes.symbolOf.get(object);
    if (symbol?.kind === "type") return membersNamed(name.text, this.entryNamed(symbol.span));
    if (symbol?.kind === "module" || this.typesOf(object).length > 0) return [];
    const candidates = this.allEntries().flatMap(({ members }) =>
      members.filter((member) => member.name.text === name.text),
    );
    const visible = candidates.filter((member) => member.isPublic || member.name.file === this.file);
    return visible.length === 1 ? [visible[0].name] : [];
  }

  /** The compiler resolves only those parts of `std/` that a program uses. */
  #resolveStandardSubject(): void {
    for (const symbol of this.scopes.modules.get(this.subject.module)?.definitions ?? []) {
      if (symbol.file !== this.subject) continue;
      this.scopes.prepare(symbol);
      if ("methods" in symbol.definition) {
        for (const method of symbol.definition.methods) this.scopes.prepare(symbol, method);
      }
    }
  }
}

/** `self` and `err`, which no name declares. */
export function isImplicit(symbol: ScopeSymbol): boolean {
  return symbol.kind === "local" && (symbol.role === "self" || symbol.role === "err");
}

function membersNamed(text: string, owner: Entry | undefined): Span[] {
  return (owner?.members ?? []).filter(({ name }) => name.text === text).map(({ name }) => name);
}
