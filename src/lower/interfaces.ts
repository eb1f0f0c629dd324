/**
 * Interface values: a method table and one word of content. The whole program is known, so a table has a slot only for
 * what some code asks of that interface, and the tables are filled last.
 */
import type { Data, Func, Value } from "../ir/ir.js";
import { remembered } from "../source/remembered.js";
import type { Expression, ExpressionOf, TypedFunction } from "../types/model/tree.js";
import { type Type, typeText } from "../types/model/type.js";
import { callFunction, withArguments } from "./calls.js";
import { markThunk } from "./debug.js";
import { type Dispatch, SHAPE, SHOW, type Slot } from "./dispatch.js";
import { evaluate } from "./expressions.js";
import { Frame } from "./frame.js";
import { REFERENCE } from "./layout.js";
import { reinterpret } from "./numbers.js";
import { contentShapeOf } from "./shapes.js";
import type { Unit } from "./unit.js";

function dispatchOf(unit: Unit, type: Type): Dispatch {
  return remembered(unit.dispatches, type, () => ({ slots: [], tables: new Map(), held: new Set() }));
}

function tableOf(unit: Unit, type: Type, content: Type, isHeld: boolean): Data {
  const { tables, held } = dispatchOf(unit, type);
  const table = remembered(tables, content, () =>
    unit.addData(`${typeText(content)} as ${typeText(type)}`, 8, false, []),
  );
  unit.interfaceContents.add(content);
  if (isHeld) held.add(content);
  return table;
}

/**
 * Adds the missing entries to the method tables, and tells whether there were any. New entries may need more code
 * lowered.
 */
export function fillTables(unit: Unit): boolean {
  let hasGrown = false;
  for (const [type, { slots, tables, held }] of unit.dispatches) {
    for (const [content, table] of tables) {
      for (const slot of held.has(content) ? slots.slice(table.parts.length) : []) {
        table.parts.push({ kind: "address", target: slotTarget(unit, type, slot, content) });
        hasGrown = true;
      }
    }
  }
  return hasGrown;
}

/** A table's address tells the type, so even an empty one needs an address of its own. */
export function padTables(unit: Unit): void {
  for (const { tables } of unit.dispatches.values()) {
    for (const table of tables.values()) {
      if (table.parts.length === 0) table.parts.push({ kind: "bytes", bytes: new Uint8Array(8) });
    }
  }
}

function slotTarget(unit: Unit, type: Type, slot: Slot, content: Type): Func | Data {
  if (slot === SHAPE) return contentShapeOf(unit, content);
  if (slot === SHOW) return adapter(unit, unit.program.runtimeFunction("show", [content]), content);
  return typeof slot === "string"
    ? adapter(unit, unit.program.implementation(content, type, slot), content)
    : tableOf(unit, slot, content, true);
}

/** A thunk that takes an interface value's word of content as `self`, unpacks it and calls the method. */
function adapter(unit: Unit, typed: TypedFunction, content: Type): Func {
  const target = unit.funcOf(typed);
  const { scalars } = unit.layouts.of(content);
  if (scalars.length === 1 && scalars[0] === "i64" && !typed.traits.takesPosition) return target;
  const rest = typed.parameters.slice(1).flatMap((parameter) => unit.scalarsOf(parameter));
  const thunk = unit.synthesise(unit.uniqueName(`${typed.name}.boxed`), ["i64", ...rest], target.results, (builder) => {
    const frame = new Frame(unit, builder, true);
    const [word, ...args] = builder.params;
    builder.return(callFunction(frame, typed, [...unpack(frame, word, content), ...args], typed.span));
  });
  return markThunk(unit, thunk, typed);
}

function unpack(frame: Frame, word: Value, content: Type): Value[] {
  const layout = frame.layoutOf(content);
  if (layout.scalars.length <= 1) return layout.scalars.map((scalar) => reinterpret(frame.builder, word, scalar));
  return frame.load({ address: word, offset: 0, aliasClass: frame.unit.aliasClassOf("box", content) }, layout);
}

/** Where a slot lies in the tables of an interface. Asking adds it. */
export function slotOffset(unit: Unit, type: Type, slot: Slot): number {
  const { slots } = dispatchOf(unit, type);
  if (!slots.includes(slot)) slots.push(slot);
  return 8 * slots.indexOf(slot);
}

function loadSlot(frame: Frame, table: Value, type: Type, slot: Slot): Value {
  return frame.load(
    { address: table, offset: slotOffset(frame.unit, type, slot), aliasClass: frame.unit.aliasClassOf("table", type) },
    REFERENCE,
  )[0];
}

export function lowerBox(frame: Frame, { type, operand }: ExpressionOf<"box">): Value[] {
  const { builder, unit } = frame;
  const values = evaluate(frame, operand);
  const content = operand.type;
  if (content.kind === "interface") return [loadSlot(frame, values[0], content, type), values[1]];
  const table = builder.address(tableOf(unit, type, content, true));
  if (values.length > 1) {
    return [table, frame.allocate(unit.aliasClassOf("box", content), frame.layoutOf(content), values).address];
  }
  return [table, values.length === 0 ? builder.zero("i64") : reinterpret(builder, values[0], "i64")];
}

export function lowerUnbox(frame: Frame, { type, operand }: ExpressionOf<"unbox">): Value[] {
  return unpack(frame, evaluate(frame, operand)[1], type);
}

export function lowerHolds(frame: Frame, { operand, held }: ExpressionOf<"holds">): Value[] {
  const { builder } = frame;
  return [
    builder.op(
      "eq",
      "i32",
      evaluate(frame, operand)[0],
      builder.address(tableOf(frame.unit, operand.type, held, false)),
    ),
  ];
}

export function lowerDynamicCall(frame: Frame, node: ExpressionOf<"callInterface" | "showContent">): Value[] {
  const [object, slot, args]: [Expression, Slot, readonly Expression[]] =
    node.kind === "showContent" ? [node.operand, SHOW, [node.isQuoted]] : [node.object, node.method, node.args];
  const [table, word] = evaluate(frame, object);
  frame.unit.indirectCalls.note(frame.builder.func, { kind: "method", type: object.type, slot });
  return withArguments(frame, args, (values) =>
    frame.builder.callIndirect(
      loadSlot(frame, table, object.type, slot),
      [word, ...values],
      frame.layoutOf(node.type).scalars,
    ),
  );
}
