/** Translates the types of C, and notes which declarations those need. */

import { remembered } from "../../source/remembered.js";
import type { NativeName } from "../../target.js";
import { MAX_SCALARS } from "../../types/declarations/limits.js";
import type { CType, FunctionCType } from "./c-type.js";
import type { CField, CTag, CTypedef, Header } from "./declarations.js";
import type { Measures } from "./measures.js";
import { Names } from "./names.js";
import { arrayOf, type LaidOut, layOut, type Member, numberType, type Reason, type Translated } from "./records.js";

export interface Omission {
  readonly name: string;
  readonly reason: Reason;
}

export interface Signature {
  readonly parameters: readonly string[];
  /** With its arrow, or empty. */
  readonly result: string;
}

/** Both targets agree on these. Plain `char` is a byte of text, whatever its sign. */
const BASIC: ReadonlyMap<string, Translated> = new Map(
  (
    [
      ["bool", 1, "_Bool", "bool"],
      ["u8", 1, "char", "unsigned char"],
      ["i8", 1, "signed char"],
      ["i16", 2, "short"],
      ["u16", 2, "unsigned short"],
      ["int", 4, "int"],
      ["u32", 4, "unsigned int"],
      ["i64", 8, "long", "long long"],
      ["u64", 8, "unsigned long", "unsigned long long"],
      ["f32", 4, "float"],
      ["float", 8, "double"],
    ] as const
  ).flatMap(([text, size, ...names]) => names.map((name) => [name, numberType(text, size)] as const)),
);

const VA_LIST = /^(__builtin_va_list|struct __va_list(_tag)?)$/;

export class Translator {
  /** Those that some translated type names. */
  readonly needed = new Set<CTag | CTypedef>();
  readonly #names: Names;
  readonly #nameOf = new Map<CTag | string, string>();
  readonly #undeclared = new Map<string, CTag>();
  readonly #records = new Map<CTag, LaidOut | Reason>();

  /** `values` are the names of the functions and constants, which come first where C has a tag of the same name. */
  constructor(
    private readonly header: Header,
    private readonly measures: Measures,
    private readonly platform: NativeName,
    values: readonly string[],
  ) {
    this.#names = new Names(["c", "Ptr"]);
    const typedefs = [...header.ordinary.values()].filter(
      (each) => each.kind === "typedef" && each.isOwn && !this.isSynonym(each),
    );
    const all = [...values, ...typedefs.map(({ name }) => name)];
    // A name that must change does not take that of another.
    for (const name of [...all.filter((each) => this.#names.isFree(each)), ...all]) this.nameOf(name);
  }

  nameOf(name: string): string {
    return remembered(this.#nameOf, name, () => this.#names.take(name));
  }

  /** `fallback` names one that has no name in C. */
  nameOfTag(tag: CTag, fallback = `unnamed_${tag.kind}`): string {
    const { kind, name = fallback } = tag;
    return remembered(this.#nameOf, tag, () => this.#names.take(this.#names.isFree(name) ? name : `${kind}_${name}`));
  }

  /** Whether it only repeats the name of its tag. */
  isSynonym({ name, type }: CTypedef): boolean {
    return type.kind === "tag" && this.header.tags.get(type.key)?.name === name;
  }

  /** Through any typedefs. */
  resolve(type: CType): CType {
    const typedef = this.#typedefOf(type);
    return typedef ? this.resolve(typedef.type) : type;
  }

  /** For a place that holds the value itself. */
  value(type: CType): Translated | Reason {
    switch (type.kind) {
      case "basic":
        return BASIC.get(type.name) ?? `ulp has no \`${type.name}\``;
      case "typedef": {
        const typedef = this.#typedefOf(type);
        const inner = typedef ? this.value(typedef.type) : `ulp has no \`${type.name.replace(VA_LIST, "va_list")}\``;
        return typeof inner === "string" ? inner : { ...inner, text: this.#aliasOr(typedef, inner.text) };
      }
      case "tag":
        return this.#tag(type.key);
      case "pointer":
        return { ...numberType(`Ptr<${this.target(type.target) ?? "u8"}>`, 8), kind: "pointer" };
      case "array": {
        const element = type.length ? this.value(type.element) : "it is an array of no fixed length";
        if (typeof element === "string") return element;
        const array = arrayOf(element, type.length ?? 0);
        return array.scalars > MAX_SCALARS ? `it has ${array.size} bytes, more than a value can hold` : array;
      }
      case "function":
        return "it is a function";
    }
  }

  /** For what is only pointed to. Nothing if a pointer to bytes must do. */
  target(type: CType): string | undefined {
    const typedef = this.#typedefOf(type);
    const inner = typedef && this.target(typedef.type);
    if (typedef) return inner && this.#aliasOr(typedef, inner);
    const tag = type.kind === "tag" && !VA_LIST.test(type.key) ? this.#tagOf(type.key) : undefined;
    if (tag && tag.kind !== "enum") return this.#need(tag);
    if (type.kind === "function") {
      const signature = type.isVariadic ? "" : this.signature(type);
      return typeof signature === "string" ? undefined : `fn(${signature.parameters.join(", ")})${signature.result}`;
    }
    const translated = this.value(type);
    return typeof translated === "string" ? undefined : translated.text;
  }

  signature({ parameters, result }: FunctionCType): Signature | Reason {
    const resolved = this.resolve(result);
    const isVoid = resolved.kind === "basic" && resolved.name === "void";
    const texts: string[] = [];
    for (const type of isVoid ? parameters : [...parameters, result]) {
      const passed = this.#passed(type);
      if (typeof passed === "string") return passed;
      texts.push(passed.text);
    }
    return { parameters: texts.slice(0, parameters.length), result: isVoid ? "" : ` -> ${texts.at(-1)}` };
  }

  record(tag: CTag): LaidOut | Reason {
    const known = this.#records.get(tag);
    if (known !== undefined) return known;
    // A pointer to a function that takes it by value leads back here.
    this.#records.set(tag, "it is not complete");
    const [name, size, align] = [this.nameOfTag(tag), this.measures.sizeOf(tag), this.measures.alignOf(tag)];
    const members = tag.fields?.map((field, index) => this.#member(tag, field, index));
    const isKnown = members !== undefined && size !== undefined && align !== undefined;
    const laidOut = isKnown
      ? layOut({ name, isUnion: tag.kind === "union", size, align, members })
      : "its size is not known";
    this.#records.set(tag, laidOut);
    return laidOut;
  }

  /** The integer type that holds an enum. */
  baseOf(tag: CTag): Translated {
    const values = tag.enumerators.map((name) => this.measures.valueOf(name) ?? 0n);
    const fitsInt = values.every((value) => BigInt.asIntN(32, value) === value);
    const isSigned = tag.name ? this.measures.isSigned(tag) : values.some((value) => value < 0n);
    const size =
      this.measures.sizeOf(tag) ?? (fitsInt || values.every((value) => BigInt.asUintN(32, value) === value) ? 4 : 8);
    // Its enumerators are `int`s, which should not need a conversion.
    return numberType(size === 4 && fitsInt ? "int" : `${isSigned ? "i" : "u"}${8 * size}`, size);
  }

  #member(owner: CTag, field: CField, index: number): Member {
    const { name, type, isBitField } = field;
    let core = type;
    while (core.kind === "array" || core.kind === "pointer") core = core.kind === "array" ? core.element : core.target;
    const shown = name ?? (isBitField ? "" : `part${index + 1}`);
    if (core.kind === "tag") this.nameOfTag(this.#tagOf(core.key), `${this.nameOfTag(owner)}_${shown}`);
    const translated = isBitField ? "it is a bit-field" : this.value(type);
    return {
      name: shown,
      isAnonymous: name === undefined,
      offset: this.measures.offsetOf(owner, field),
      type: translated,
    };
  }

  #passed(type: CType): Translated | Reason {
    const resolved = this.resolve(type);
    const pointed =
      resolved.kind === "pointer" ? resolved.target : resolved.kind === "array" ? resolved.element : resolved;
    const name = pointed.kind === "tag" ? pointed.key : pointed.kind === "typedef" ? pointed.name : "";
    if (VA_LIST.test(name)) return "it takes a `va_list`";
    if (resolved.kind === "array" || resolved.kind === "function")
      return this.value({ kind: "pointer", target: pointed });
    // A callee may rely on the sign being extended.
    if (resolved.kind === "basic" && resolved.name === "char" && this.platform === "x64-linux")
      return numberType("i8", 1);
    const translated = this.value(type);
    return typeof translated === "string" || translated.isExact
      ? translated
      : `it passes \`${translated.text}\` by value, which is only partly translated`;
  }

  #tag(key: string): Translated | Reason {
    if (VA_LIST.test(key)) return "ulp has no `va_list`";
    const tag = this.#tagOf(key);
    if (tag.kind === "enum") return { ...this.baseOf(tag), ...(tag.name && { text: this.#need(tag) }) };
    const laidOut = this.record(tag);
    return typeof laidOut === "string"
      ? `\`${this.nameOfTag(tag)}\` is not translated`
      : { ...laidOut.type, text: this.#need(tag) };
  }

  /** A tag that is first named in a list of parameters has no declaration of its own. */
  #tagOf(key: string): CTag {
    const [kind, name] = key.split(" ");
    const undeclared = (): CTag => ({
      kind: kind === "union" || kind === "enum" ? kind : "struct",
      name,
      spelling: key,
      fields: undefined,
      enumerators: [],
      offset: 0,
      isOwn: false,
    });
    return this.header.tags.get(key) ?? remembered(this.#undeclared, key, undeclared);
  }

  #typedefOf(type: CType): CTypedef | undefined {
    const declaration = type.kind === "typedef" ? this.header.ordinary.get(type.name) : undefined;
    return declaration?.kind === "typedef" ? declaration : undefined;
  }

  /** Of other headers' typedefs only those of records are kept, such as `FILE`. `size_t` is simply `u64`. */
  #aliasOr(typedef: CTypedef | undefined, text: string): string {
    if (typedef === undefined || this.isSynonym(typedef) || !(typedef.isOwn || typedef.type.kind === "tag"))
      return text;
    this.needed.add(typedef);
    return this.nameOf(typedef.name);
  }

  #need(tag: CTag): string {
    this.needed.add(tag);
    return this.nameOfTag(tag);
  }
}
