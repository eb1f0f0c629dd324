/**
 * Shapes: for each type that crosses between tasks, a table of the steps by which the runtime copies it. The other side is
 * std/runtime/shapes.ul. A shape is made empty and filled later, since types may lead to each other without end.
 */
import { CELL_SIZE } from "../ir/builder.js";
import { word } from "../ir/data.js";
import type { Data, DataPart, Func } from "../ir/ir.js";
import { unreachable } from "../source/invariant.js";
import { remembered } from "../source/remembered.js";
import { attributeText, hasAttribute } from "../syntax/attributes.js";
import type { Field, TypedFunction } from "../types/model/tree.js";
import { isChannel, isOverlaid, isTask, type NamedType, type Type, typeText } from "../types/model/type.js";
import { asClosureCode, environmentLayout } from "./calls.js";
import { SHAPE } from "./dispatch.js";
import { slotOffset } from "./interfaces.js";
import { holdsPointers, type Layout, strideOf } from "./layout.js";
import { isInCell } from "./places.js";
import type { Unit } from "./unit.js";

/** In the order of the runtime's `StepKind`. */
const STEP_KINDS = [
  "object",
  "boxed",
  "environment",
  "elements",
  "bytes",
  "variant",
  "content",
  "handle",
  "repeat",
  "clear",
] as const;

interface Step {
  readonly kind: (typeof STEP_KINDS)[number];
  readonly at: number;
  readonly other?: number;
  readonly target?: Data | number;
}

/** Where each leaf of a value lies. Those of an enum's payload need not be in order, or side by side. */
type Offsets = readonly number[];

interface Description {
  readonly layout: Layout;
  readonly steps: readonly Step[];
  readonly mayShare?: boolean;
  readonly leave?: Func | undefined;
  readonly enter?: Func | undefined;
}

/** The shape of a value of this type, as it lies in a variable or an array. */
export function shapeOf(unit: Unit, type: Type): Data {
  return shape(unit, "value", type, () => {
    const layout = unit.layouts.of(type);
    return { layout, steps: stepsOf(unit, type, offsetsIn(layout)), mayShare: mayShare(unit, type) };
  });
}

/** The shape of the word of an interface value that holds this type. */
export function contentShapeOf(unit: Unit, type: Type): Data {
  const layout = unit.layouts.of(type);
  if (layout.scalars.length <= 1) return shapeOf(unit, type);
  return shape(unit, "content", type, () => ({
    layout,
    steps: [{ kind: "object", at: 0, target: shapeOf(unit, type) }],
  }));
}

/** Adds the lambdas that have been lowered since, and tells whether there were any. */
export function fillEnvironmentLists(unit: Unit): boolean {
  let hasGrown = false;
  for (const [type, list] of unit.environmentLists) {
    const lambdas = [...(unit.closures.get(type) ?? [])].filter(([, typed]) => typed.captures.size > 0);
    for (const [code, typed] of lambdas.slice(list.parts.length / 2)) {
      list.parts.push(pointer(code), pointer(environmentShape(unit, typed)));
      hasGrown = true;
    }
  }
  return hasGrown;
}

function shape(unit: Unit, role: string, type: Type, describe: () => Description, detail = ""): Data {
  return shapeAt(unit, `shape ${role} ${type.id} ${detail}`, `${role} ${typeText(type)}`, describe);
}

function shapeAt(unit: Unit, key: unknown, name: string, describe: () => Description): Data {
  return unit.once(key, () => {
    const data = unit.addData(`shape of ${name}`, 8, false, []);
    unit.later(() => {
      data.parts = encode(describe());
    });
    return data;
  });
}

function encode({ layout, steps, mayShare = false, leave, enter }: Description): DataPart[] {
  const hooks = [leave, enter].flatMap((code) => [pointer(code ?? 0), word(0)]);
  const head = [
    word(strideOf(layout)),
    ints(steps.length, Number(holdsPointers(layout)) | (Number(mayShare) << 8)),
    ...hooks,
  ];
  return head.concat(
    steps.flatMap(({ kind, at, other = 0, target = 0 }) => [
      ints(STEP_KINDS.indexOf(kind), at, other, 0),
      pointer(target),
    ]),
  );
}

function ints(...values: number[]): DataPart {
  return { kind: "bytes", bytes: new Uint8Array(Int32Array.from(values).buffer) };
}

function pointer(target: Data | Func | number): DataPart {
  return typeof target === "number" ? word(target) : { kind: "address", target };
}

function offsetsIn({ leaves }: Layout): Offsets {
  return leaves.map(({ offset }) => offset);
}

function offsetsOfField({ fields }: Layout, index: number, offsets: Offsets): Offsets {
  return offsets.slice(fields[index].first, fields.at(index + 1)?.first);
}

function stepsOf(unit: Unit, type: Type, offsets: Offsets): Step[] {
  const layout = unit.layouts.of(type);
  if (!holdsPointers(layout) || isOverlaid(type)) return [];
  const [at] = offsets;
  switch (type.kind) {
    case "array":
    case "class":
      return [
        isChannel(type) || isTask(type)
          ? { kind: "handle", at }
          : { kind: "object", at, target: objectShape(unit, type) },
      ];
    case "string":
    case "struct":
    case "tuple":
      return stepsOfFields(unit, unit.program.fieldsOf(type), layout, offsets);
    case "option":
      return stepsOf(unit, type.content, offsets.slice(-unit.layouts.of(type.content).leaves.length));
    case "enum":
      return [unit.program.isBoxed(type) ? boxedStep(unit, type, at) : variantStep(unit, type, offsets)];
    case "function": {
      const make = (): Data => unit.addData(`environments of ${typeText(type)}`, 8, false, []);
      return [
        { kind: "environment", at: offsets[1], other: at, target: remembered(unit.environmentLists, type, make) },
      ];
    }
    case "interface":
      return [{ kind: "content", at: offsets[1], other: at, target: slotOffset(unit, type, SHAPE) }];
    // A pointer crosses as an address, and the rest hold none or are no values.
    case "pointer":
    case "integer":
    case "float":
    case "bool":
    case "void":
    case "never":
    case "fallible":
    case "length":
    case "parameter":
    case "invalid":
      return [];
    default:
      return unreachable(type);
  }
}

/** The attributes of `std/` tell which of its pointers lead to elements, and what a copy leaves out. */
function stepsOfFields(unit: Unit, fields: readonly Field[], layout: Layout, offsets: Offsets): Step[] {
  const placeOf = (name: string): number =>
    offsetsOfField(
      layout,
      fields.findIndex((field) => field.name === name),
      offsets,
    )[0];
  return fields.flatMap(({ type, node }, index): Step[] => {
    const own = offsetsOfField(layout, index, offsets);
    const [extent, source] = ["extent", "copied_from"].map((name) => node && attributeText(node, name));
    if (extent !== undefined && type.kind === "pointer") {
      const kind = type.isSlots ? "elements" : "bytes";
      return [{ kind, at: own[0], other: placeOf(extent), target: shapeOf(unit, type.target) }];
    }
    if (source !== undefined) return [{ kind: "repeat", at: own[0], other: placeOf(source) }];
    if (!node || !hasAttribute(node, "uncopied")) return stepsOf(unit, type, own);
    return unit.layouts
      .of(type)
      .leaves.map(({ cell }, leaf) => ({ kind: "clear", at: own[leaf], other: CELL_SIZE[cell] }));
  });
}

function objectShape(unit: Unit, type: Type): Data {
  return shape(unit, "object", type, () => {
    const layout = unit.layouts.fieldsOf(type);
    const steps = stepsOfFields(unit, unit.program.fieldsOf(type), layout, offsetsIn(layout));
    return { layout, steps, leave: hookOf(unit, type, "leave_task"), enter: hookOf(unit, type, "enter_task") };
  });
}

/** The runtime has a generic function of the same name that calls the method. */
function hookOf(unit: Unit, type: Type, name: string): Func | undefined {
  const definition = type.kind === "class" && type.symbol.file.isStd ? type.symbol.definition : undefined;
  if (definition?.kind !== "class" || !definition.methods.some((method) => method.name.text === name)) return undefined;
  const code = asClosureCode(unit, unit.program.runtimeFunction(name, [type]));
  unit.hooks.push(code);
  return code;
}

/** A list with a shape for each tag. `place` gives the offsets of the leaves of a variant, its tag first. */
function variantList(
  unit: Unit,
  type: NamedType,
  key: string,
  place: (layout: Layout, variant: number) => Offsets,
): Data {
  return unit.once(`variants ${type.id} ${key}`, () => {
    const shapes = unit.program.enumShape(type).variants.map(({ name, payload }, variant) =>
      shape(
        unit,
        name,
        type,
        () => {
          const layout = unit.layouts.variantOf(type, variant);
          const offsets = place(layout, variant);
          const steps = payload.flatMap((field, index) =>
            stepsOf(unit, field.type, offsetsOfField(layout, index + 1, offsets)),
          );
          return { layout, steps };
        },
        `variant ${key}`,
      ),
    );
    return unit.addData(`variants of ${typeText(type)}`, 8, false, shapes.map(pointer));
  });
}

function boxedStep(unit: Unit, type: NamedType, at: number): Step {
  return { kind: "boxed", at, target: variantList(unit, type, "", offsetsIn) };
}

function variantStep(unit: Unit, type: NamedType, offsets: Offsets): Step {
  const { positions } = unit.layouts.unionOf(type);
  const place = (_: Layout, variant: number): Offsets => positions[variant].map((position) => offsets[position]);
  return { kind: "variant", at: offsets[0], target: variantList(unit, type, offsets.join(), place) };
}

function environmentShape(unit: Unit, lambda: TypedFunction): Data {
  return shapeAt(unit, lambda.captures, `environment of ${lambda.name}`, () => {
    const layout = environmentLayout(unit, lambda);
    const steps = [...lambda.captures].flatMap((variable, index): Step[] => {
      const own = offsetsOfField(layout, index, offsetsIn(layout));
      if (!isInCell(variable)) return stepsOf(unit, variable.type, own);
      return [{ kind: "object", at: own[0], target: shapeOf(unit, variable.type) }];
    });
    return { layout, steps };
  });
}

/**
 * Whether a value can lead to one object twice. It cannot if the type leads to each type of object by one way, and by none
 * through the elements of an array. A long string counts as an object, since copies of one could fill the memory.
 */
function mayShare(unit: Unit, root: Type): boolean {
  const { program, layouts } = unit;
  const seen = new Set<Type>();
  const pending = [{ type: root, isRepeated: false }];
  for (const { type, isRepeated } of pending) {
    if (!holdsPointers(layouts.of(type)) || type.kind === "pointer" || isChannel(type) || isTask(type)) continue;
    if (isRepeated || seen.has(type) || type.kind === "function" || type.kind === "interface") return true;
    seen.add(type);
    if (type.kind === "option") pending.push({ type: type.content, isRepeated });
    const fields =
      type.kind === "enum"
        ? program.enumShape(type).variants.flatMap(({ payload }) => payload)
        : program.fieldsOf(type);
    for (const field of fields) {
      const elements = field.type.kind === "pointer" && field.type.isSlots ? field.type.target : undefined;
      pending.push({ type: elements ?? field.type, isRepeated: elements !== undefined });
    }
  }
  return false;
}
