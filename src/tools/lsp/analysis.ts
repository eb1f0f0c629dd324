/** One compilation, indexed for an editor's questions: what is at this place, what is its type, where is it defined. */
import type { Compilation } from "../../driver/pipeline.js";
import type { ModuleFile } from "../../scopes/modules.js";
import { isImplicit, type Scopes } from "../../scopes/symbols.js";
import type { SourceFile, Span } from "../../source/file.js";
import type { Host } from "../../source/host.js";
import { present } from "../../source/invariant.js";
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import type { TypedProgram } from "../../types/model/tree.js";
import type { Type } from "../../types/model/type.js";
import { Facts } from "../doc/facts.js";
import { type Entry, outlineOf } from "../doc/outline.js";
import { type Declarations, findDeclarations, type NamedParameter } from "./declarations.js";
import { findOccurrences, type Occurrence } from "./occurrences.js";
import { Owners } from "./owners.js";
import { findSigns } from "./signs.js";

export class Analysis {
  readonly scopes: Scopes;
  readonly typed: TypedProgram;
  /** The file that was asked about. */
  readonly subject: ModuleFile;
  /** Those of all the modules. */
  readonly files: readonly ModuleFile[];
  readonly owners = new Owners(this);
  readonly #outlines = new Map<SourceFile, Entry[]>();
  readonly #occurrences = new Map<SourceFile, Occurrence[]>();
  readonly #signs = new Map<SourceFile, Occurrence[]>();
  readonly #declarations = new Map<SourceFile, Declarations>();
  readonly #members = new Map<SourceFile, Entry[]>();
  #facts: Facts | undefined;

  constructor(
    readonly compilation: Compilation,
    readonly path: string,
    private readonly host: Host,
  ) {
    this.scopes = present(compilation.scopes, "scopes");
    this.typed = present(compilation.typed, "types");
    this.files = this.scopes.graph.modules.flatMap(({ files }) => files);
    const isSubject = ({ program }: ModuleFile): boolean => this.pathOf(program.file) === path;
    this.subject = present(this.scopes.graph.entry.files.find(isSubject), "file in its module");
  }

  get file(): SourceFile {
    return this.subject.program.file;
  }

  pathOf(file: SourceFile): string {
    return this.host.canonicalPath(file.path);
  }

  programOf(file: SourceFile): ast.Program | undefined {
    return this.files.find((each) => each.program.file === file)?.program;
  }

  outline(file: SourceFile): readonly Entry[] {
    return remembered(this.#outlines, file, () => {
      const program = this.programOf(file);
      return program ? outlineOf(program) : [];
    });
  }

  declarations(file: SourceFile): Declarations {
    return remembered(this.#declarations, file, () => findDeclarations(this.programOf(file)?.items ?? []));
  }

  /** The parameter of a function or method that has this name. */
  parameterNamed(name: Span): NamedParameter | undefined {
    return this.declarations(name.file).parameters.get(name);
  }

  isInOwnModule({ file }: Span): boolean {
    return this.subject.module.files.some(({ program }) => program.file === file);
  }

  /** The members and parts of payloads that code in a file could name, of all the types. */
  membersSeenFrom(file: SourceFile): readonly Entry[] {
    return remembered(this.#members, file, () =>
      this.files.flatMap(({ program, module }) => {
        const isOwn = module.files.some((each) => each.program.file === file);
        return this.outline(program.file)
          .flatMap(({ members }) => members.flatMap((member) => [member, ...member.members]))
          .filter(({ isPublic }) => isPublic || isOwn);
      }),
    );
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

  /** The top-level definition around a place. */
  entryAround(offset: number, file = this.file): Entry | undefined {
    return this.outline(file).find(({ span }) => span.start <= offset && offset < span.end);
  }

  /** Of `std/`, only the subject has any. */
  occurrencesIn(file: ModuleFile): readonly Occurrence[] {
    return remembered(this.#occurrences, file.program.file, () => {
      if (file === this.subject) this.#resolveStandardSubject();
      return file === this.subject || !file.isStd ? findOccurrences(this, file.program) : [];
    });
  }

  signsIn(file: ModuleFile): readonly Occurrence[] {
    return remembered(this.#signs, file.program.file, () =>
      file === this.subject || !file.isStd ? findSigns(this, file.program) : [],
    );
  }

  /** The sign or name at a place. */
  meaningAt(offset: number): Occurrence | undefined {
    const sign = this.signsIn(this.subject).find(({ span }) => span.start <= offset && offset < span.end);
    return sign ?? this.occurrenceAt(offset);
  }

  /** A cursor right behind a name is on it too. */
  occurrenceAt(offset: number): Occurrence | undefined {
    const touched = this.occurrencesIn(this.subject).filter(({ span }) => span.start <= offset && offset <= span.end);
    return touched.find(({ span }) => offset < span.end) ?? touched[0];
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
