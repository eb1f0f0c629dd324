/** Types as a debugger needs them: names, sizes and offsets. */
import type { DebugMember, DebugType, HeaderField } from "../ir/debug.js";
import { present, unreachable } from "../source/invariant.js";
import { remembered } from "../source/remembered.js";
import {
  BOOL,
  fixedLengthOf,
  isChannel,
  isMap,
  isTask,
  type NamedType,
  type OptionType,
  type Type,
  typeText,
} from "../types/model/type.js";
import { REFERENCE, TAG } from "./layout.js";
import type { Unit } from "./unit.js";

const CHARACTER: DebugType = { kind: "scalar", name: "char", size: 1, encoding: "character" };
const ADDRESS: DebugType = { kind: "pointer", name: "", size: REFERENCE.size };
/** In a debug build, this bit is set in the hash of each entry that a map holds. */
const PRESENT_BIT = 31;
/** The record of a channel or a task, as records.ul and channel.ul of std/runtime lay it out. */
const RECORD = { size: 512, state: 64, sent: 128, received: 256 };

export function describeType(unit: Unit, type: Type): DebugType {
  return remembered(unit.debugTypes, type, () => describeAnew(unit, type));
}

function describeAnew(unit: Unit, type: Type): DebugType {
  const known = { name: typeText(type), size: unit.layouts.of(type).size };
  switch (type.kind) {
    case "integer":
      return { kind: "scalar", ...known, encoding: type.isSigned ? "signed" : "unsigned" };
    case "float":
      return { kind: "scalar", ...known, encoding: "float" };
    case "bool":
      return { kind: "scalar", ...known, encoding: "boolean" };
    case "string":
      return sequenceOf(unit, type, "data", "len", () => CHARACTER);
    case "array":
      return sequenceOf(unit, type, "data", "len", () => describeType(unit, type.element));
    case "struct":
    case "tuple":
      return recordOf(unit, type);
    case "class":
      if (isChannel(type)) return handleOf(type, () => channelMembers(unit));
      if (isTask(type)) return handleOf(type, () => taskMembers(unit));
      return isMap(type) ? describeMap(unit, type) : pointerTo(recordOf(unit, type));
    case "pointer":
      return { kind: "pointer", ...known, target: () => describeType(unit, type.target) };
    case "option":
      return describeOption(unit, type);
    case "enum":
      return describeEnum(unit, type);
    case "function":
    case "interface": {
      const names = type.kind === "function" ? ["code", "captured"] : ["methods", "content"];
      const members = names.map((name, index) => ({ name, offset: index * ADDRESS.size, type: ADDRESS }));
      return { kind: "record", ...known, members: () => members };
    }
    case "void":
    case "never":
    case "fallible":
    case "length":
    case "parameter":
    case "invalid":
      return { kind: "record", ...known, members: () => [] };
    default:
      return unreachable(type);
  }
}

function headerField(unit: Unit, type: Type, name: string): HeaderField {
  const index = unit.program.fieldsOf(type).findIndex((each) => each.name === name);
  return { name, offset: unit.layouts.fieldsOf(type).fields[index].offset };
}

function sequenceOf(unit: Unit, type: Type, data: string, length: string, element: () => DebugType): DebugType {
  const known = { name: typeText(type), size: unit.layouts.of(type).size, isBoxed: type.kind !== "string" };
  return {
    kind: "sequence",
    ...known,
    element,
    data: headerField(unit, type, data),
    length: headerField(unit, type, length),
  };
}

/** Its entries, in order. A debugger cannot skip the removed ones, so each tells whether it is present. */
function describeMap(unit: Unit, type: Type): DebugType {
  const slots = unit.program.fieldsOf(type).find(({ name }) => name === "entries");
  const [entry] = present(slots, "entries of a map").type.parts;
  const entryMembers = (): DebugMember[] => {
    const [key, value, hash] = membersOf(unit, entry);
    return [key, value, { name: "is_present", offset: hash.offset, type: describeType(unit, BOOL), bit: PRESENT_BIT }];
  };
  const element: DebugType = {
    kind: "record",
    name: typeText(entry),
    size: unit.layouts.of(entry).size,
    members: entryMembers,
  };
  return sequenceOf(unit, type, "entries", "used", () => element);
}

function handleOf(type: Type, members: () => DebugMember[]): DebugType {
  return pointerTo({ kind: "handle", name: typeText(type), size: RECORD.size, members });
}

function channelMembers(unit: Unit): DebugMember[] {
  const state = unit.program.runtimeFunction("channel_of").result;
  const counter = unit.program.runtimeFunction("view_of").parameters[0].type;
  return [
    memberAt(unit, RECORD.state, state, "capacity"),
    { ...memberAt(unit, RECORD.sent, counter, "value"), name: "sent" },
    { ...memberAt(unit, RECORD.received, counter, "value"), name: "received" },
    memberAt(unit, RECORD.state, state, "is_closed"),
  ];
}

function taskMembers(unit: Unit): DebugMember[] {
  const state = unit.program.runtimeFunction("task_of").result;
  const member = (name: string): DebugMember => memberAt(unit, RECORD.state, state, name);
  return [
    { ...member("origin"), name: "spawned_at", type: pointerTo(CHARACTER) },
    ...["is_done", "has_failed", "has_panicked"].map(member),
  ];
}

/** A field of an object that lies at `start`. */
function memberAt(unit: Unit, start: number, type: Type, name: string): DebugMember {
  const member = present(
    membersOf(unit, type).find((each) => each.name === name),
    `field ${name}`,
  );
  return { ...member, offset: start + member.offset };
}

function pointerTo(target: DebugType): DebugType {
  return { kind: "pointer", name: target.name, size: REFERENCE.size, target: () => target };
}

function recordOf(unit: Unit, type: Type): DebugType {
  const { size } = unit.layouts.fieldsOf(type);
  const count = fixedLengthOf(type);
  if (count !== undefined)
    return { kind: "row", name: typeText(type), size, count, element: () => describeType(unit, type.parts[0]) };
  return { kind: "record", name: typeText(type), size, members: () => membersOf(unit, type) };
}

/** A debugger would read the `.0` of a tuple as a number, so that field is `_0`. */
function membersOf(unit: Unit, type: Type): DebugMember[] {
  const { fields } = unit.layouts.fieldsOf(type);
  return unit.program.fieldsOf(type).map((field, index) => ({
    name: field.name.replace(/^(?=\d)/, "_"),
    offset: fields[index].offset,
    type: describeType(unit, field.type),
  }));
}

/** An option that has no flag shows as its content, which holds a null pointer for `none`. */
function describeOption(unit: Unit, type: OptionType): DebugType {
  if (unit.layouts.of(type.content).niche !== undefined) return describeType(unit, type.content);
  const { size, fields } = unit.layouts.of(type);
  const tag = { name: "is_present", offset: fields[0].offset, type: describeType(unit, BOOL) };
  const value = { name: "value", offset: fields[1].offset, type: describeType(unit, type.content) };
  const variants = [
    { tag: 0n, members: [] },
    { tag: 1n, members: [value] },
  ];
  return { kind: "union", name: typeText(type), size, tag, variants: () => variants };
}

function describeEnum(unit: Unit, type: NamedType): DebugType {
  const { layouts, program } = unit;
  const { style, variants } = program.enumShape(type);
  const name = typeText(type);
  const { size } = layouts.of(type);
  if (style !== "union") return { kind: "enumeration", name, size, values: variants };

  const isBoxed = program.isBoxed(type);
  const payloadOf = (variant: number): DebugMember[] => {
    const { fields, leaves } = layouts.variantOf(type, variant);
    const members = variants[variant].payload.map((field, index) => {
      return { name: field.name, offset: fields[index + 1].offset, type: describeType(unit, field.type) };
    });
    if (isBoxed) return members;
    const { whole, positions } = layouts.unionOf(type);
    const moved = new Map(leaves.map(({ offset }, leaf) => [offset, whole.leaves[positions[variant][leaf]].offset]));
    return members.map((member) => relocate(member, (offset) => moved.get(offset) ?? 0, size));
  };
  const union: DebugType = {
    kind: "union",
    name,
    size: isBoxed ? Math.max(...variants.map((_, index) => layouts.variantOf(type, index).size)) : size,
    tag: { name: "variant", offset: 0, type: { kind: "enumeration", name: "", size: TAG.size, values: variants } },
    variants: () => variants.map(({ value }, index) => ({ tag: value, members: payloadOf(index) })),
  };
  return isBoxed ? pointerTo(union) : union;
}

/**
 * The variants of an unboxed enum share leaves, so the leaves of one payload may not be adjacent. A member of several
 * leaves is therefore described as covering the whole enum, of `size` bytes, with each leaf at its real offset.
 */
function relocate(
  { name, offset, type }: DebugMember,
  offsetOf: (offset: number) => number,
  size: number,
): DebugMember {
  const within = (inner: number): number => offsetOf(offset + inner);
  const all = (members: readonly DebugMember[]): DebugMember[] => members.map((each) => relocate(each, within, size));
  const view = (whole: DebugType): DebugMember => ({ name, offset: 0, type: { ...whole, size } });
  if (type.kind === "record") return view({ ...type, members: () => all(type.members()) });
  if (type.kind === "sequence" && !type.isBoxed) {
    const moved = (field: HeaderField): HeaderField => ({ ...field, offset: within(field.offset) });
    return view({ ...type, data: moved(type.data), length: moved(type.length) });
  }
  if (type.kind !== "union") return { name, offset: within(0), type };
  const variants = () => type.variants().map(({ tag, members }) => ({ tag, members: all(members) }));
  return view({ ...type, tag: relocate(type.tag, within, size), variants });
}
