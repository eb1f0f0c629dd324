/** Writes the tree of `.debug_info`, and the table of the shapes that its entries have. */

import type { Data, Func } from "../../ir/ir.js";
import { present, unreachable } from "../../source/invariant.js";
import type { DataRelocations } from "../object/relocation.js";
import { Section } from "../object/section.js";
import { ADDRESS_SIZE, signed, unsigned } from "./encoding.js";

const TAGS = {
  array: 0x01,
  enumeration: 0x04,
  parameter: 0x05,
  block: 0x0b,
  member: 0x0d,
  pointer: 0x0f,
  unit: 0x11,
  structure: 0x13,
  variant: 0x19,
  inlinedCall: 0x1d,
  subrange: 0x21,
  base: 0x24,
  enumerator: 0x28,
  subprogram: 0x2e,
  variantPart: 0x33,
  variable: 0x34,
};

const ATTRIBUTES = {
  location: 0x02,
  name: 0x03,
  size: 0x0b,
  bitSize: 0x0d,
  lines: 0x10,
  low: 0x11,
  high: 0x12,
  language: 0x13,
  discriminant: 0x15,
  discriminantValue: 0x16,
  folder: 0x1b,
  value: 0x1c,
  inline: 0x20,
  producer: 0x25,
  abstractOrigin: 0x31,
  count: 0x37,
  offset: 0x38,
  encoding: 0x3e,
  type: 0x49,
  dataLocation: 0x50,
  ranges: 0x55,
  callFile: 0x58,
  callLine: 0x59,
  isMain: 0x6a,
  bitOffset: 0x6b,
  linkageName: 0x6e,
};

const FORMS = {
  address: 0x01,
  text: 0x08,
  signed: 0x0d,
  unsigned: 0x0f,
  entry: 0x13,
  offset: 0x17,
  code: 0x18,
  flag: 0x19,
};

/** An `entry` is known by any object, and may come later. `code` is a DWARF expression. */
export type Attribute =
  | { readonly form: "flag" }
  | { readonly form: "text"; readonly value: string }
  | { readonly form: "unsigned"; readonly value: number }
  | { readonly form: "signed"; readonly value: bigint }
  | { readonly form: "entry"; readonly value: object }
  | { readonly form: "code"; readonly value: readonly number[]; readonly thenAddress?: Data }
  | { readonly form: "address"; readonly value: Func; readonly addend: number }
  | { readonly form: "offset"; readonly value: Section; readonly addend: number };

export type Tag = keyof typeof TAGS;
export type Attributes = { readonly [Name in keyof typeof ATTRIBUTES]?: Attribute | string | number | undefined };

export class Entries {
  readonly info = new Section(".debug_info");
  readonly shapes = new Section(".debug_abbrev");
  readonly #shapeCodes = new Map<string, number>();
  readonly #places = new Map<object, number>();
  readonly #references: { readonly at: number; readonly target: object }[] = [];

  constructor(private readonly relocations: DataRelocations) {}

  /** Gives the next entry a key, by which others refer to it. */
  mark(key: object): void {
    this.#places.set(key, this.info.length);
  }

  add(tag: Tag, attributes: Attributes, writeChildren?: () => void): void {
    const fields = Object.entries(attributes).flatMap(([name, value]) =>
      value === undefined ? [] : { code: ATTRIBUTES[name as keyof Attributes], attribute: withForm(value) },
    );
    const layout = fields.flatMap(({ code, attribute }) => [code, FORMS[attribute.form]]);
    this.info.append(unsigned(this.#codeOf([TAGS[tag], Number(writeChildren !== undefined), ...layout, 0, 0])));
    for (const { attribute } of fields) this.#write(attribute);
    if (writeChildren === undefined) return;
    writeChildren();
    this.info.byte(0);
  }

  finish(): void {
    this.shapes.byte(0);
    for (const { at, target } of this.#references) {
      this.info.addToInt32(at, present(this.#places.get(target), "the entry that another refers to"));
    }
  }

  #codeOf(shape: readonly number[]): number {
    const known = this.#shapeCodes.get(String(shape));
    if (known !== undefined) return known;
    const code = this.#shapeCodes.size + 1;
    this.#shapeCodes.set(String(shape), code);
    this.shapes.append([...unsigned(code), ...shape]);
    return code;
  }

  #write(attribute: Attribute): void {
    const { info, relocations } = this;
    switch (attribute.form) {
      case "flag":
        break;
      case "text":
        info.text(attribute.value);
        break;
      case "unsigned":
        info.append(unsigned(attribute.value));
        break;
      case "signed":
        info.append(signed(attribute.value));
        break;
      case "entry":
        this.#references.push({ at: info.length, target: attribute.value });
        info.int32(0);
        break;
      case "code":
        info.append([
          ...unsigned(attribute.value.length + (attribute.thenAddress ? ADDRESS_SIZE : 0)),
          ...attribute.value,
        ]);
        if (attribute.thenAddress) info.refer(relocations.absolute64, attribute.thenAddress);
        break;
      case "address":
        info.refer(relocations.absolute64, attribute.value, attribute.addend);
        break;
      case "offset":
        info.refer(relocations.absolute32, attribute.value, attribute.addend);
        break;
      default:
        unreachable(attribute);
    }
  }
}

function withForm(value: Attribute | string | number): Attribute {
  if (typeof value === "string") return { form: "text", value };
  return typeof value === "number" ? { form: "unsigned", value } : value;
}
