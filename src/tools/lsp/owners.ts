/**
 * Whose members may follow an expression. The type checker knows only for code that it has checked, so in a generic
 * with no instance, or a static branch that is not taken, this follows the types that are written in declarations.
 */
import { isTopLevel, type TypeParameterSymbol, type TypeSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { isPassedOn } from "../../types/declarations/embedding.js";
import { withoutFailure } from "../../types/model/type.js";
import type { Entry } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";

/** What is written of a type: itself, a type parameter, or the definition of a type or a variant. */
export type Written = ast.TypeExpression | TypeParameterSymbol | { readonly kind: "definition"; readonly name: Span };

/** Ends a cycle of aliases or constants, and keeps a long chain of variables off the stack. */
const MAX_STEPS = 50;

export class Owners {
  readonly #types = new Map<ast.Expression, Written | undefined>();

  constructor(private readonly analysis: Analysis) {}

  /** Nothing if they could be any. Those of a variant are the parts of its payload. */
  membersOf(object: ast.Expression, steps = MAX_STEPS): readonly Entry[] | undefined {
    const { analysis } = this;
    const written = this.typeOf(object, steps);
    if (written?.kind === "definition") return this.#reachedThrough(written.name);
    const types = analysis.typesOf(object);
    if (types.length > 0) {
      const members = types.flatMap((type) => analysis.typed.membersOf(withoutFailure(type)));
      return members.flatMap(({ definition }) => (definition && analysis.entryNamed(definition)) ?? []);
    }
    if (!written || written.kind === "type parameter") return undefined;
    // What is left is built in, and its members are those of some type in the runtime.
    const runtime = analysis.scopes.graph.runtime.files.flatMap(({ program }) => analysis.outline(program.file));
    return runtime.flatMap(({ members }) => members.filter(({ isPublic }) => isPublic || analysis.subject.isStd));
  }

  /** The members of an enum, given by its name or by a value of it, which may be a variant. */
  variantsOf(subject: ast.Expression): readonly Entry[] | undefined {
    const written = this.typeOf(subject);
    if (written?.kind !== "definition") return this.membersOf(subject);
    return this.analysis.entryAround(written.name.start, written.name.file)?.members;
  }

  /** Those of one name, or nothing if they could be any type's. */
  membersNamed({ object, name }: ast.ExpressionOf<"member">, steps = MAX_STEPS): readonly Entry[] | undefined {
    const isNamed = (entry: Entry): boolean => entry.name.text === name.text;
    const named = this.membersOf(object, steps)?.filter(isNamed);
    if (named?.length) return named;
    const promised = this.promisedFor(object, steps).filter(isNamed);
    if (promised.length > 0) return promised;
    // A branch that is not taken may be meant for other types than those that its generic has been given.
    const isChecked = this.analysis.facts.typesAt(object).length > 0;
    return isChecked || this.typeOf(object, steps)?.kind === "definition" ? named : undefined;
  }

  /** The methods of the constraints, if the expression's type is a type parameter of the code around it. */
  promisedFor(object: ast.Expression, steps = MAX_STEPS): readonly Entry[] {
    const written = this.typeOf(object, steps);
    if (written?.kind !== "type parameter") return [];
    const around = ({ start, file }: Span) => this.analysis.entryAround(start, file);
    return (around(written.span) === around(object) ? written.constraints : []).flatMap((constraint) => {
      const wanted = this.#resolve(constraint, steps);
      return wanted?.kind === "definition" ? this.#reachedThrough(wanted.name) : [];
    });
  }

  /** A type's own members, and then those that it gets by embedding. The shallowest of a name hide the rest. */
  #reachedThrough(type: Span): Entry[] {
    const { analysis } = this;
    const reached: Entry[] = [];
    const seen = new Set([type]);
    for (let level = [type]; level.length > 0; ) {
      const members = level.flatMap((owner) => analysis.entryNamed(owner)?.members ?? []);
      const taken = new Set(reached.map(({ name }) => name.text));
      for (const member of members) {
        const method = analysis.declarations(member.name.file).functions.get(member.name);
        const isReached = level[0] === type || !method || isPassedOn(method);
        if (isReached && !taken.has(member.name.text)) reached.push(member);
      }
      level = members.flatMap(({ name }) => {
        const inner = this.#resolve(analysis.declarations(name.file).embedded.get(name), MAX_STEPS);
        if (inner?.kind !== "definition" || seen.has(inner.name)) return [];
        seen.add(inner.name);
        return [inner.name];
      });
    }
    return reached;
  }

  /** Of a function, this is its result, and of a type, itself: so a call has that of its callee. */
  typeOf(node: ast.Expression, steps = MAX_STEPS): Written | undefined {
    // Each link of a chain asks about the one before it several times.
    if (steps > 0 && !this.#types.has(node)) this.#types.set(node, this.#workOut(node, steps));
    return this.#types.get(node);
  }

  #workOut(node: ast.Expression, steps: number): Written | undefined {
    const { analysis } = this;
    switch (node.kind) {
      case "self": {
        const owner = analysis.entryAround(node.start, node.file);
        return owner && { kind: "definition", name: owner.name };
      }
      case "name": {
        const symbol = analysis.scopes.symbolOf.get(node);
        if (symbol?.kind === "type") return this.#definedBy(symbol, steps);
        if (symbol?.kind === "type parameter") return symbol;
        return symbol && "span" in symbol ? this.#declaredAs(symbol.span, steps) : undefined;
      }
      case "member": {
        if (analysis.scopes.symbolOf.has(node.name)) return this.typeOf(node.name, steps - 1);
        const named = this.membersNamed(node, steps - 1);
        if (named?.length !== 1) return undefined;
        const [{ kind, name }] = named;
        return kind === "variant" ? { kind: "definition", name } : this.#declaredAs(name, steps);
      }
      case "typeApplication":
        return this.typeOf(node.object, steps - 1);
      case "call": {
        const callee = this.typeOf(node.callee, steps - 1);
        if (callee?.kind === "functionType") return this.#resolve(callee.result?.type, steps);
        // A variant that is called gives a value of its enum.
        const owner = callee?.kind === "definition" && analysis.entryAround(callee.name.start, callee.name.file);
        return owner ? { kind: "definition", name: owner.name } : callee;
      }
      case "index":
        return this.#elementOf(node.object, steps, "[]");
      case "string":
      case "embed":
        return { file: node.file, start: node.start, end: node.end, kind: "primitiveType", name: "string" };
      default:
        return undefined;
    }
  }

  /** Of an array, or as the method `getter` gives it. */
  #elementOf(sequence: ast.Expression, steps: number, getter: "[]" | "next"): Written | undefined {
    const type = this.typeOf(sequence, steps - 1);
    if (type?.kind === "arrayType") return this.#resolve(type.element, steps);
    const members = type?.kind === "definition" ? this.#reachedThrough(type.name) : [];
    const methodNamed = (text: string) => members.find(({ kind, name }) => kind === "method" && name.text === text);
    const name = getter === "next" && methodNamed("iter") ? undefined : methodNamed(getter)?.name;
    const result = name && this.analysis.declarations(name.file).functions.get(name)?.result?.type;
    return this.#resolve(getter === "next" && result?.kind === "optionType" ? result.content : result, steps);
  }

  #declaredAs(name: Span, steps: number): Written | undefined {
    const { analysis } = this;
    const { clues, functions } = analysis.declarations(name.file);
    // The compiler resolves only those parts of `std/` that checked code uses.
    const around = analysis.entryAround(name.start, name.file);
    const symbol = around && analysis.scopes.symbolOf.get(around.name);
    if (symbol && isTopLevel(symbol))
      analysis.scopes.prepare(symbol, symbol.kind === "type" ? functions.get(name) : undefined);
    const clue = clues.get(name);
    switch (clue?.kind) {
      case undefined:
        return undefined;
      case "type":
        return this.#resolve(clue.type, steps);
      case "value":
        return this.typeOf(clue.of, steps - 1);
      case "element":
        return this.#elementOf(clue.of, steps, "next");
    }
  }

  /** An option says nothing, since `try` and patterns look through it. */
  #resolve(type: ast.TypeExpression | undefined, steps: number): Written | undefined {
    if (type?.kind === "optionType" || steps <= 0) return undefined;
    if (type?.kind !== "namedType") return type;
    const symbol = this.analysis.scopes.symbolOf.get(type.path[type.path.length - 1]);
    if (symbol?.kind === "type parameter") return symbol;
    return symbol?.kind === "type" ? this.#definedBy(symbol, steps) : undefined;
  }

  #definedBy({ definition, span }: TypeSymbol, steps: number): Written | undefined {
    return definition.kind === "alias" ? this.#resolve(definition.type, steps - 1) : { kind: "definition", name: span };
  }
}
