/**
 * Whose members may follow an expression. The type checker knows only for code that it has checked, so in a generic
 * with no instance this follows the types that are written in declarations.
 */
import type { TypeSymbol } from "../../scopes/symbols.js";
import type { SourceFile, Span } from "../../source/file.js";
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import { withoutFailure } from "../../types/model/type.js";
import type { Entry } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { nodesOf } from "./nodes.js";

/** What is written of a type: itself, or the definition of a type or a variant. */
type Written = ast.TypeExpression | { readonly kind: "definition"; readonly name: Span };

/** What a declaration says of its name: its type, its value, or what it goes through. */
type Clue =
  | { readonly kind: "type"; readonly type: Written | undefined }
  | { readonly kind: "value" | "element"; readonly of: ast.Expression };

/** Ends a cycle of aliases or constants, and keeps a long chain of variables off the stack. */
const MAX_STEPS = 50;

export class Owners {
  readonly #clues = new Map<SourceFile, ReadonlyMap<Span, Clue>>();

  constructor(private readonly analysis: Analysis) {}

  /** Nothing if they could be any. Those of a variant are the parts of its payload. */
  membersOf(object: ast.Expression, steps = MAX_STEPS): readonly Entry[] | undefined {
    const { analysis } = this;
    const written = this.#typeOf(object, steps);
    if (written?.kind === "definition") return analysis.entryNamed(written.name)?.members;
    const types = analysis.typesOf(object);
    if (types.length > 0) {
      const members = types.flatMap((type) => analysis.typed.membersOf(withoutFailure(type)));
      return members.flatMap(({ definition }) => (definition && analysis.entryNamed(definition)) ?? []);
    }
    // What is left is built in, and its members are those of some type in the runtime.
    const runtime = analysis.scopes.graph.runtime.files.flatMap(({ program }) => analysis.outline(program.file));
    return (
      written && runtime.flatMap(({ members }) => members.filter(({ isPublic }) => isPublic || analysis.subject.isStd))
    );
  }

  /** Of a function, this is its result, and of a type, itself: so a call has that of its callee. */
  #typeOf(node: ast.Expression, steps: number): Written | undefined {
    if (steps === 0) return undefined;
    const { analysis } = this;
    switch (node.kind) {
      case "self": {
        const owner = analysis.entryAround(node.start, node.file);
        return owner && { kind: "definition", name: owner.name };
      }
      case "name": {
        const symbol = analysis.scopes.symbolOf.get(node);
        if (symbol?.kind === "type") return this.#definedBy(symbol, steps);
        return symbol && "span" in symbol ? this.#declaredAs(symbol.span, steps) : undefined;
      }
      case "member": {
        if (analysis.scopes.symbolOf.has(node.name)) return this.#typeOf(node.name, steps - 1);
        const named = this.membersOf(node.object, steps - 1)?.filter(({ name }) => name.text === node.name.text);
        if (named?.length !== 1) return undefined;
        const [{ kind, name }] = named;
        return kind === "variant" ? { kind: "definition", name } : this.#declaredAs(name, steps);
      }
      case "call": {
        const callee = this.#typeOf(node.callee, steps - 1);
        if (callee?.kind === "functionType") return this.#resolve(callee.result?.type, steps);
        // A variant that is called gives a value of its enum.
        const owner = callee?.kind === "definition" && analysis.entryAround(callee.name.start, callee.name.file);
        return owner ? { kind: "definition", name: owner.name } : callee;
      }
      case "index":
        return this.#elementOf(node.object, steps);
      case "string":
        return { ...node, kind: "primitiveType", name: "string" };
      default:
        return undefined;
    }
  }

  #elementOf(sequence: ast.Expression, steps: number): Written | undefined {
    const type = this.#typeOf(sequence, steps - 1);
    return type?.kind === "arrayType" ? this.#resolve(type.element, steps) : undefined;
  }

  #declaredAs(name: Span, steps: number): Written | undefined {
    const clue = this.#cluesIn(name.file).get(name);
    switch (clue?.kind) {
      case undefined:
        return undefined;
      case "type":
        return this.#resolve(clue.type, steps);
      case "value":
        return this.#typeOf(clue.of, steps - 1);
      case "element":
        return this.#elementOf(clue.of, steps);
    }
  }

  /** An option says nothing, since `try` and patterns look through it. */
  #resolve(type: Written | undefined, steps: number): Written | undefined {
    if (type?.kind === "optionType" || steps === 0) return undefined;
    if (type?.kind !== "namedType") return type;
    const symbol = this.analysis.scopes.symbolOf.get(type.path[type.path.length - 1]);
    return symbol?.kind === "type" ? this.#definedBy(symbol, steps) : undefined;
  }

  #definedBy({ definition, span }: TypeSymbol, steps: number): Written | undefined {
    return definition.kind === "alias" ? this.#resolve(definition.type, steps - 1) : { kind: "definition", name: span };
  }

  #cluesIn(file: SourceFile): ReadonlyMap<Span, Clue> {
    return remembered(this.#clues, file, () => new Map(findClues(this.analysis.programOf(file)?.items ?? [])));
  }
}

function* findClues(items: readonly ast.Item[]): Generator<[Span, Clue]> {
  for (const node of nodesOf(items)) {
    if (node.kind === "function") yield [node.name, { kind: "type", type: node.result?.type }];
    if (node.kind === "typePattern") yield [node.name, { kind: "type", type: node.type }];
    if (node.kind === "function" || node.kind === "lambda") {
      for (const { name, type } of node.parameters) yield [name, { kind: "type", type }];
    }
    if (node.kind === "struct" || node.kind === "class") {
      for (const { name, type } of node.fields) yield [name, { kind: "type", type }];
    }
    if (node.kind === "declaration" && !node.binder.isTuple) {
      const { binder, type, value } = node;
      yield [binder.names[0], value && !type ? { kind: "value", of: value } : { kind: "type", type }];
    }
    if (node.kind === "forEach") {
      const { names, isTuple } = node.binders[node.binders.length - 1];
      if (!isTuple) yield [names[0], { kind: "element", of: node.sequence }];
    }
  }
}
