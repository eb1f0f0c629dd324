/** What the type checker found out, by place. A file is known by its path, so a span of another compilation will do. */
import type { Span } from "../../source/file.js";
import type { Fact } from "../../types/model/tree.js";
import { INVALID, type Type, typeText, VOID } from "../../types/model/type.js";
import type { Described, Entry } from "./outline.js";

const keyOf = ({ file, start, end }: Span): string => `${start}:${end}:${file.path}`;

export class Facts {
  readonly #byPlace = new Map<string, Fact[]>();

  constructor(facts: readonly Fact[]) {
    for (const fact of facts) {
      const others = this.#byPlace.get(keyOf(fact.span));
      if (others) others.push(fact);
      else this.#byPlace.set(keyOf(fact.span), [fact]);
    }
  }

  /** Several in a generic, and none in one that is never used. */
  typesAt(span: Span): Type[] {
    return [...new Set(this.#at(span).flatMap(({ type }) => (type && type !== INVALID ? [type] : [])))];
  }

  /** The members that a name stands for. */
  definitionsAt(span: Span): Span[] {
    return [...new Set(this.#at(span).flatMap(({ definition }) => definition ?? []))];
  }

  /** Adds to the signature what the source leaves to be inferred. `use` chooses among the instances of a generic. */
  describe(entry: Entry, use?: Type): Described {
    const { kind, name, signature, comment } = entry;
    const types = this.typesAt(name);
    const type = use ?? (types.length === 1 ? types[0] : undefined);
    if (type === undefined) return entry;
    if (kind === "variable" || kind === "constant") {
      const untyped = new RegExp(`^(?:var |(const ))(?=${name.text}( =|$))`);
      return { signature: signature.replace(untyped, `$1${typeText(type)} `), comment };
    }
    const isFunction = (kind === "function" || kind === "method") && type.kind === "function";
    if (!isFunction || entry.hasResult || type.result === VOID || type.result === INVALID) return entry;
    return { signature: `${signature} -> ${typeText(type.result)}`, comment };
  }

  #at(span: Span): readonly Fact[] {
    return this.#byPlace.get(keyOf(span)) ?? [];
  }
}

export const NO_FACTS = new Facts([]);
