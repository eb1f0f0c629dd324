/** The variable of a `static for`. The compiler itself provides its members, so they have no source to describe them. */
import type { Span } from "../../source/file.js";
import { reflectedMemberNames } from "../../types/bodies/reflection/members.js";
import type { Described } from "../doc/outline.js";
import type { Analysis } from "./analysis.js";
import { nameIn } from "./nodes.js";

type Kind = Parameters<typeof reflectedMemberNames>[0];

export interface ReflectedMember extends Described {
  readonly name: string;
  /** Absent for a property. */
  readonly parameters: readonly string[] | undefined;
}

/** The signature and the comment. `T` is the type that is gone through, and `F` that of the field. */
const DOCS: Readonly<Record<Kind, Readonly<Record<string, readonly [string, string] | undefined>>>> = {
  field: {
    name: ["string name", "The name of the field."],
    index: ["int index", "Its place in this loop, from 0."],
    is_public: ["bool is_public", "Whether it is marked `pub`."],
    is_embedded: ["bool is_embedded", "Whether it is marked `embed`."],
    is_promoted: ["bool is_promoted", "Whether it lies in an embedded record."],
    is_skipped: ["bool is_skipped", "Whether it is marked `@skip`."],
    has_default: ["bool has_default", "Whether it has a default."],
    has_zero: ["bool has_zero", "Whether its type has a zero value."],
    of: ["fn of T whole -> F", "Its value in `whole`."],
    tag: ["fn tag string key -> string?", "The text of its `@tag` with this key."],
    initial: ["fn initial -> F", "Evaluates its default, or else gives the zero value."],
    set: ["fn set mut T whole, F value", "Assigns it, in a value or in a `Draft`."],
    is_set: ["fn is_set Draft<T> draft -> bool", "Whether it has been set in the draft."],
  },
  variant: {
    name: ["string name", "The name of the variant."],
    index: ["int index", "Its place in the enum, from 0."],
    has_payload: ["bool has_payload", "Whether it has a payload."],
    value: ["T value", "The variant itself, if it has no payload."],
    holds: ["fn holds T value -> bool", "Whether `value` is this variant, or for flags, has its bit."],
    build: ["fn build Draft<T> draft -> T?", "The variant with its payload from the draft, if all of that is set."],
  },
};

/** What a name stands for in turn, if it is such a variable. */
export function reflectedKind(analysis: Analysis, name: Span): Kind | undefined {
  const symbol = analysis.scopes.symbolOf.get(name);
  const list = symbol?.kind === "local" && analysis.declarations(name.file).reflected.get(symbol.span);
  if (!list) return undefined;
  return list.kind === "call" && nameIn(list.callee)?.text === "variants" ? "variant" : "field";
}

/** Nothing, unless `object` is such a variable. */
export function reflectedMembers(analysis: Analysis, object: Span): ReflectedMember[] | undefined {
  const kind = reflectedKind(analysis, object);
  if (!kind) return undefined;
  const { properties, methods } = reflectedMemberNames(kind);
  return [...properties, ...methods].map((name) => {
    const [signature, comment] = DOCS[kind][name] ?? [name, ""];
    const list = signature.replace(/^fn \w+ ?| ?->.*/g, "");
    return {
      name,
      signature,
      comment,
      parameters: methods.includes(name) ? list.split(", ").filter(Boolean) : undefined,
    };
  });
}
