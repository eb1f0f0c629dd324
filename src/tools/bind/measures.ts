/** Asks clang for the size of each struct, union and enum, the offset of each field, and the value of each enumerator. */
import type { Clang } from "./clang.js";
import { type CField, type CTag, type Header, PREPROCESSED } from "./declarations.js";
import type { Preprocessed } from "./preprocess.js";
import { answersTo, integerProbe } from "./probes.js";

/** Each is absent if clang has no answer. */
export interface Measures {
  sizeOf(tag: CTag): number | undefined;
  alignOf(tag: CTag): number | undefined;
  offsetOf(tag: CTag, field: CField): number | undefined;
  isSigned(enumeration: CTag): boolean;
  valueOf(enumerator: string): bigint | undefined;
}

export function measure(clang: Clang, { text }: Preprocessed, header: Header): Measures {
  const typeOf = ({ spelling }: CTag): string => `__typeof__(${spelling})`;
  const size = (tag: CTag): string => `sizeof(${typeOf(tag)})`;
  const align = (tag: CTag): string => `_Alignof(${typeOf(tag)})`;
  const sign = (tag: CTag): string => `(${typeOf(tag)})-1 < 0`;
  const named = (tag: CTag, name: string): string => `__builtin_offsetof(${typeOf(tag)}, ${name})`;
  const innerOf = ({ name, type }: CField): CTag | undefined =>
    name === undefined && type.kind === "tag" ? header.tags.get(type.key) : undefined;
  const firstNameIn = (field: CField): string | undefined =>
    field.isBitField
      ? undefined
      : (field.name ??
        innerOf(field)
          ?.fields?.map(firstNameIn)
          .find((name) => name));
  // A member without a name is found by one of its own fields.
  const offset = (tag: CTag, field: CField): string => {
    const [name, inner] = [firstNameIn(field), innerOf(field)];
    return name === undefined ? "" : inner ? `${named(tag, name)} - ${named(inner, name)}` : named(tag, name);
  };
  const questionsOn = (tag: CTag): string[] => {
    // The text of an enum cannot be repeated, since that would declare its enumerators again.
    const whole = tag.kind === "enum" ? (tag.name ? [size(tag), sign(tag)] : []) : [size(tag), align(tag)];
    const parts = [
      ...tag.enumerators.flatMap((name) => [name, `${name} < 0`]),
      ...(tag.fields ?? []).map((field) => offset(tag, field)),
    ];
    return tag.fields ? [...whole, ...parts] : [];
  };

  const questions = [...new Set([...header.tags.values()].flatMap(questionsOn))].filter((question) => question !== "");
  const answers = answersTo(clang, PREPROCESSED, text, questions.map(integerProbe));
  const byQuestion = new Map(questions.map((question, index) => [question, answers[index]]));
  const ask = (question: string): number | undefined =>
    byQuestion.get(question) === undefined ? undefined : Number(byQuestion.get(question));
  return {
    sizeOf: (tag) => ask(size(tag)),
    alignOf: (tag) => ask(align(tag)),
    offsetOf: (tag, field) => ask(offset(tag, field)),
    isSigned: (tag) => ask(sign(tag)) === 1,
    valueOf(name) {
      const bits = byQuestion.get(name);
      return typeof bits !== "bigint" ? undefined : ask(`${name} < 0`) === 1 ? BigInt.asIntN(64, bits) : bits;
    },
  };
}
