/** Interns compound types, so that each exists once. A type built from `invalid` is `invalid`. */
import type { TypeParameterSymbol, TypeSymbol } from "../../scopes/symbols.js";
import { remembered } from "../../source/remembered.js";
import {
  FIXED_TYPE_COUNT,
  INVALID,
  isNamed,
  type Measures,
  type NamedType,
  type Parameter,
  type Type,
} from "./type.js";

export type Bindings = ReadonlyMap<TypeParameterSymbol, Type>;

export class TypeTable {
  readonly #types = new Map<string, Type>();
  readonly #symbolIds = new Map<TypeSymbol | TypeParameterSymbol, number>();

  array(element: Type): Type {
    return this.#intern("[", [element], (measures) => ({ kind: "array", ...measures, element }));
  }

  option(content: Type): Type {
    return this.#intern("?", [content], (measures) => ({ kind: "option", ...measures, content }));
  }

  fallible(content: Type): Type {
    return this.#intern("!", [content], (measures) => ({ kind: "fallible", ...measures, content }));
  }

  tuple(elements: readonly Type[]): Type {
    return this.#intern("(", elements, (measures) => ({ kind: "tuple", ...measures }));
  }

  pointer(target: Type, isSlots: boolean): Type {
    return this.#intern(isSlots ? "&" : "*", [target], (measures) => ({
      kind: "pointer",
      ...measures,
      target,
      isSlots,
    }));
  }

  length(value: number): Type {
    return this.#intern(`#${value}`, [], (measures) => ({ kind: "length", ...measures, value }));
  }

  function(parameters: readonly Parameter[], result: Type): Type {
    const head = `fn${parameters.map(({ isMut }) => (isMut ? "m" : "v")).join("")}`;
    const parts = [...parameters.map(({ type }) => type), result];
    return this.#intern(head, parts, (measures) => ({ kind: "function", ...measures, parameters, result }));
  }

  named(kind: NamedType["kind"], symbol: TypeSymbol, args: readonly Type[]): Type {
    return this.#intern(`${this.#idOf(symbol)}<`, args, (measures) => ({ kind, ...measures, symbol }));
  }

  parameter(symbol: TypeParameterSymbol): Type {
    return this.#intern(`${this.#idOf(symbol)}<`, [], (measures) => ({
      kind: "parameter",
      ...measures,
      isOpen: true,
      symbol,
    }));
  }

  /** A type parameter as a type of its own, which nothing replaces and of which nothing is known. */
  unknown(symbol: TypeParameterSymbol): Type {
    return this.#intern(`${this.#idOf(symbol)}?`, [], (measures) => ({ kind: "parameter", ...measures, symbol }));
  }

  /** Replaces the type parameters that are bound, and leaves the others. */
  substitute(type: Type, bindings: Bindings): Type {
    if (!type.isOpen) return type;
    if (type.kind === "parameter") return bindings.get(type.symbol) ?? type;
    const parts = type.parts.map((part) => this.substitute(part, bindings));
    if (isNamed(type)) return this.named(type.kind, type.symbol, parts);
    if (type.kind === "tuple") return this.tuple(parts);
    if (type.kind === "pointer") return this.pointer(parts[0], type.isSlots);
    if (type.kind === "function") {
      return this.function(
        type.parameters.map(({ isMut }, index) => ({ type: parts[index], isMut })),
        parts[parts.length - 1],
      );
    }
    return type.kind === "array" || type.kind === "option" || type.kind === "fallible"
      ? this[type.kind](parts[0])
      : type;
  }

  #idOf(symbol: TypeSymbol | TypeParameterSymbol): number {
    return remembered(this.#symbolIds, symbol, () => this.#symbolIds.size);
  }

  #intern(head: string, parts: readonly Type[], make: (measures: Measures) => Type): Type {
    if (parts.includes(INVALID)) return INVALID;
    return remembered(this.#types, head + keyOf(parts), () =>
      make({
        id: FIXED_TYPE_COUNT + this.#types.size,
        parts,
        depth: parts.reduce((deepest, part) => Math.max(deepest, part.depth + 1), 0),
        weight: parts.reduce((sum, part) => sum + part.weight, 1),
        isOpen: parts.some((part) => part.isOpen),
      }),
    );
  }
}

export function keyOf(types: readonly Type[]): string {
  return types.map((type) => type.id).join();
}
