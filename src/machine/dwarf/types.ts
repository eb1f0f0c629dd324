/**
 * The entries for types. A string, an array or a map is an array of run-time length, and an enum has only the members of its
 * variant, so that a debugger shows them as the program would. gdb cannot cope with such types among the elements of an
 * array, where each is described by its fixed layout instead.
 */
import type { DebugMember, DebugType, HeaderField } from "../../ir/debug.js";
import { unreachable } from "../../source/invariant.js";
import { ADDRESS_SIZE, OPERATIONS, unsigned } from "./encoding.js";
import type { Attribute, Entries } from "./entries.js";

const ENCODINGS = { boolean: 2, float: 4, signed: 5, character: 6, unsigned: 7 };
const LENGTH: DebugType = { kind: "scalar", name: "int", size: 4, encoding: "signed" };

type TypeOf<Kind extends DebugType["kind"]> = Extract<DebugType, { kind: Kind }>;

export class Types {
  readonly #used = new Set<DebugType>();
  readonly #fixedForms = new Map<DebugType, DebugType>();

  constructor(private readonly entries: Entries) {}

  refer(type: DebugType): Attribute {
    this.#used.add(type);
    return { form: "entry", value: type };
  }

  /** Those referred to so far, and all that they refer to. */
  writeAll(): void {
    for (const type of this.#used) {
      this.entries.mark(type);
      this.#write(type);
    }
  }

  #write(type: DebugType): void {
    const { entries } = this;
    const known = { name: type.name || undefined, size: type.size };
    switch (type.kind) {
      case "scalar":
        entries.add("base", { ...known, encoding: ENCODINGS[type.encoding] });
        break;
      case "enumeration":
        entries.add("enumeration", known, () => {
          for (const { name, value } of type.values) entries.add("enumerator", { name, value: constant(value) });
        });
        break;
      case "pointer":
        entries.add("pointer", { size: type.size, type: type.target && this.refer(type.target()) });
        break;
      case "record":
        entries.add("structure", known, () => this.#writeMembers(type.members()));
        break;
      case "handle": {
        const dataLocation: Attribute = { form: "code", value: [OPERATIONS.objectAddress, OPERATIONS.load] };
        entries.add("structure", { ...known, dataLocation }, () => this.#writeMembers(type.members()));
        break;
      }
      case "union":
        entries.add("structure", known, () => this.#writeVariants(type));
        break;
      case "row":
        this.entries.add("array", { type: this.refer(type.element()) }, () =>
          this.entries.add("subrange", { count: constant(BigInt(type.count)) }),
        );
        break;
      case "sequence":
        this.#writeSequence(type);
        break;
      default:
        unreachable(type);
    }
  }

  #writeMembers(members: readonly DebugMember[]): void {
    for (const { name, offset, type, bit } of members) {
      const place = bit === undefined ? { offset } : { bitOffset: 8 * offset + bit, bitSize: 1 };
      this.entries.add("member", { name, ...place, type: this.refer(type) });
    }
  }

  #writeVariants({ tag, variants }: TypeOf<"union">): void {
    const { entries } = this;
    entries.add("variantPart", { discriminant: { form: "entry", value: tag } }, () => {
      entries.mark(tag);
      this.#writeMembers([tag]);
      for (const { tag: value, members } of variants()) {
        entries.add("variant", { discriminantValue: constant(value) }, () => this.#writeMembers(members));
      }
    });
  }

  #writeSequence({ element, isBoxed, data, length }: TypeOf<"sequence">): void {
    const { load, loadBytes } = OPERATIONS;
    const dataLocation: Attribute = { form: "code", value: readField(data, isBoxed, [load]) };
    const count: Attribute = { form: "code", value: readField(length, isBoxed, [loadBytes, LENGTH.size]) };
    const type = this.refer(this.#fixed(element()));
    this.entries.add("array", { type, dataLocation }, () => this.entries.add("subrange", { count }));
  }

  #fixed(type: DebugType): DebugType {
    const fixed = this.#fixedForms.get(type) ?? this.#fix(type);
    this.#fixedForms.set(type, fixed);
    return fixed;
  }

  #fix(type: DebugType): DebugType {
    const record = (size: number, members: () => readonly DebugMember[]): DebugType => {
      const fixed = () => members().map((member) => ({ ...member, type: this.#fixed(member.type) }));
      return { kind: "record", name: type.name, size, members: fixed };
    };
    if (type.kind === "record") return record(type.size, type.members);
    if (type.kind === "union") {
      return record(type.size, () => [type.tag, ...type.variants().flatMap(({ members }) => members)]);
    }
    if (type.kind !== "sequence") return type;
    const { data, length } = type;
    const header = record(type.isBoxed ? length.offset + LENGTH.size : type.size, () => [
      { ...data, type: pointerTo(() => this.#fixed(type.element())) },
      { ...length, type: LENGTH },
    ]);
    return type.isBoxed ? pointerTo(() => header) : header;
  }
}

/** Behind a null pointer, such as an option that is `none`, a field reads as zero. */
function readField({ offset }: HeaderField, isBoxed: boolean, read: readonly number[]): number[] {
  const { objectAddress, load, plus, duplicate, skip, skipUnlessZero } = OPERATIONS;
  const field = [plus, ...unsigned(offset), ...read];
  if (!isBoxed) return [objectAddress, ...field];
  const skipField = [skip, field.length, 0];
  return [objectAddress, load, duplicate, skipUnlessZero, skipField.length, 0, ...skipField, ...field];
}

function pointerTo(target: () => DebugType): DebugType {
  return { kind: "pointer", name: "", size: ADDRESS_SIZE, target };
}

function constant(value: bigint): Attribute {
  return { form: "signed", value };
}
