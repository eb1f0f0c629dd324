/** What one file shows with no other in view: the words in it, its imports and its syntax errors. */
import { decodeSource } from "../../source/decode.js";
import { type Diagnostic, Diagnostics } from "../../source/diagnostic.js";
import { SourceFile, type Span, textOf } from "../../source/file.js";
import type { Host } from "../../source/host.js";
import { buildAst } from "../../syntax/build-ast.js";
import { parse } from "../../syntax/parse.js";

/** Not `+`, for the reason given in syntax/lexer.ts. */
const WORD = /\w\w*/g;

interface Syntax {
  /** The last name of each import's path. */
  readonly imported: ReadonlySet<string>;
  readonly comments: readonly Span[];
  readonly errors: readonly Diagnostic[];
}

export class Skim {
  readonly #file: SourceFile;
  readonly #diagnostics = new Diagnostics();
  #words: ReadonlySet<string> | undefined;
  #syntax: Syntax | undefined;

  constructor(path: string, host: Host) {
    const bytes = host.readFile(path) ?? new Uint8Array();
    const file = decodeSource(path, bytes, this.#diagnostics);
    // Names are ASCII, so they show even in a file whose encoding the compiler refuses.
    this.#file = this.#diagnostics.hasErrors
      ? new SourceFile(path, new TextDecoder().decode(bytes.filter((byte) => byte !== 0)))
      : file;
  }

  get syntaxErrors(): readonly Diagnostic[] {
    return this.#parsed().errors;
  }

  mentions(word: string): boolean {
    this.#words ??= new Set(this.#file.text.match(WORD));
    return this.#words.has(word);
  }

  /** Whether it may import a module whose path ends in this name. In a broken file, any sign of one counts. */
  mayImport(name: string): boolean {
    if (!this.mentions(name)) return false;
    const { imported, errors } = this.#parsed();
    const likeAModule = new RegExp(`\\bimport\\b[^;]*\\b${name}\\b|(?<![\\w"'./])${name}\\s*(\\.|as\\b)`);
    return imported.has(name) || (errors.length > 0 && likeAModule.test(this.#file.text));
  }

  /** The places of a word that could be code. A syntax error may have moved the ends of strings and block comments. */
  placesOf(word: string): Span[] {
    const file = this.#file;
    const comments = this.#parsed().comments.filter((comment) => textOf(comment).startsWith("//"));
    return [...file.text.matchAll(WORD)]
      .filter(([text]) => text === word)
      .map(({ index }) => ({ file, start: index, end: index + word.length }))
      .filter(({ start }) => !comments.some((comment) => comment.start <= start && start < comment.end));
  }

  #parsed(): Syntax {
    if (this.#syntax) return this.#syntax;
    const tree = parse(this.#file, this.#diagnostics);
    const { items } = buildAst(tree, this.#diagnostics);
    this.#syntax = {
      imported: new Set(items.flatMap((item) => (item.kind === "import" ? item.path[item.path.length - 1].text : []))),
      comments: tree.tokens.comments,
      errors: this.#diagnostics.all.filter(({ severity }) => severity === "error"),
    };
    return this.#syntax;
  }
}
