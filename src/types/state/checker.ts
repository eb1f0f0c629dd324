/** The state of the type checker for one whole program. */

import type { Refusal } from "../../scopes/embedded-files.js";
import type { ModuleFile } from "../../scopes/modules.js";
import type { Scopes } from "../../scopes/symbols.js";
import type { Diagnostics } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { TypeTable } from "../model/table.js";
import type { CheckOptions, ExpressionOf, Fact, TypedFunction } from "../model/tree.js";
import type { Type } from "../model/type.js";
import { Agreement } from "./agreement.js";
import type { Context, TaskUse } from "./context.js";
import {
  BoxedTypes,
  ConstraintTables,
  Expansion,
  GlobalTables,
  HelperTables,
  InferenceStack,
  type Instance,
  ProvenAbilities,
  RecordTables,
  ResolvedTypes,
  SizeTables,
  TemplateTables,
} from "./tables.js";

/** Code inside a declaration. Checking it fills in the function that owns the context. */
export type Body =
  | {
      readonly kind: "function";
      readonly definition: ast.FunctionDefinition;
      readonly instance: Instance;
      /** Absent if it is to be inferred. */
      readonly result: Type | undefined;
    }
  /** A default or a variant's number. The owner takes no parameters, and returns this as its result type. */
  | { readonly kind: "value"; readonly value: ast.Expression };

/**
 * The one way from `declarations/` up to `bodies/`: a result type may be inferred from a body, and a variant's number is
 * an expression. It gives false if the result type could not be inferred yet.
 */
export type CheckBody = (context: Context, body: Body) => boolean;

export class Checker {
  readonly types = new TypeTable();
  /** The functions whose bodies are checked. */
  readonly functions: TypedFunction[] = [];
  readonly facts: Fact[] = [];

  readonly resolved = new ResolvedTypes();
  readonly records = new RecordTables();
  readonly sizes = new SizeTables();
  readonly templates = new TemplateTables();
  readonly helpers = new HelperTables();
  readonly constraints = new ConstraintTables();
  readonly abilities = new ProvenAbilities();
  readonly expansion = new Expansion();
  readonly boxed = new BoxedTypes();
  readonly globals = new GlobalTables();
  readonly inferences = new InferenceStack();
  readonly agreement = new Agreement();
  /** Type arguments that lack their dot. They have been reported, and the types in them are no second mistake. */
  readonly misread: Span[] = [];
  /** For each `embed`: the bytes of its file, or why there are none. */
  readonly embeddedFiles = new Map<Span, string | Refusal>();
  /** The answers of `hasPrelude`, by name and file. */
  readonly preludeNames = new Map<string, boolean>();
  /** The functions of `std/` that call an `@unsafe` operator of the program, each with that operator. */
  readonly unsafeCallsInStd = new Map<TypedFunction, TypedFunction>();
  /** The calls that stand as statements and give a result, each with its file and its source. */
  readonly droppedResults: { file: ModuleFile; value: ExpressionOf<"call">; node: ast.Expression }[] = [];
  readonly taskUses: TaskUse[] = [];
  /** Whether some code makes or calls a pointer to a function of C. */
  usesC = false;
  /** How many static statements have been checked. What one leaves unreachable may be reached in another build. */
  staticCount = 0;
  /** While it only tries out a generic that nothing uses, the names of that one's type parameters. */
  unknowns: readonly string[] = [];
  /** Work that can wait, so that checking one function does not nest inside checking another. */
  readonly #queue: (() => void)[] = [];
  readonly #blamed = new Set<string>();
  #done = 0;

  constructor(
    readonly scopes: Scopes,
    readonly options: CheckOptions,
    readonly diagnostics: Diagnostics,
    readonly checkBody: CheckBody,
  ) {}

  get isTrial(): boolean {
    return this.unknowns.length > 0;
  }

  /**
   * Records an error against a use of a generic, and tells whether it is the first there. Only the first is reported.
   */
  blame({ file, start }: Span): boolean {
    const count = this.#blamed.size;
    return this.#blamed.add(`${file.path}:${start}`).size > count;
  }

  later(job: () => void): void {
    this.#queue.push(job);
  }

  drain(): void {
    while (this.#done < this.#queue.length) this.#queue[this.#done++]();
  }
}
