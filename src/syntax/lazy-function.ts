/** A function of `std/` whose AST is built on first use. Of most, a compilation needs only the name. */
import type { SourceFile, Span } from "../source/file.js";
import type { Attribute, FunctionDefinition, Marks, Name } from "./ast.js";

export type FunctionParts = Pick<FunctionDefinition, "generics" | "parameters" | "ellipsis" | "result" | "body">;

export class LazyFunction implements FunctionDefinition {
  readonly kind = "function";
  readonly file: SourceFile;
  readonly start: number;
  readonly end: number;
  readonly isPublic: boolean;
  readonly attributes: readonly Attribute[];
  #parts: FunctionParts | (() => FunctionParts);

  constructor(
    head: Span & Marks,
    readonly name: Name,
    readonly modifier: FunctionDefinition["modifier"],
    buildParts: () => FunctionParts,
  ) {
    this.file = head.file;
    this.start = head.start;
    this.end = head.end;
    this.isPublic = head.isPublic;
    this.attributes = head.attributes;
    this.#parts = buildParts;
  }

  get generics(): FunctionParts["generics"] {
    return this.#built().generics;
  }

  get parameters(): FunctionParts["parameters"] {
    return this.#built().parameters;
  }

  get ellipsis(): FunctionParts["ellipsis"] {
    return this.#built().ellipsis;
  }

  get result(): FunctionParts["result"] {
    return this.#built().result;
  }

  get body(): FunctionParts["body"] {
    return this.#built().body;
  }

  #built(): FunctionParts {
    if (typeof this.#parts === "function") this.#parts = this.#parts();
    return this.#parts;
  }
}
