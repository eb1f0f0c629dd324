/** Lowers one node of the typed tree to the scalars of its value. */
import type { Value } from "../ir/ir.js";
import { unreachable } from "../source/invariant.js";
import type { Expression } from "../types/model/tree.js";
import { lowerArray, lowerConstruct, lowerPayload, lowerTag, lowerVariant, lowerWrapper } from "./aggregates.js";
import { lowerCall, lowerCallValue, lowerClosure } from "./calls.js";
import { lowerBlock, lowerIf, lowerJump, lowerLogical, lowerLoop, lowerMatch } from "./control.js";
import type { Frame } from "./frame.js";
import { lowerBox, lowerDynamicCall, lowerHolds, lowerUnbox } from "./interfaces.js";
import { convertNumber, lowerArithmetic, lowerCompare, lowerUnary, numberTypeOf } from "./numbers.js";
import { declare, lend, placeOf, readPlace, readVariable } from "./places.js";

export function evaluateOne(frame: Frame, node: Expression): Value {
  return evaluate(frame, node)[0];
}

export function evaluateAll(frame: Frame, nodes: readonly Expression[]): Value[] {
  const values: Value[] = [];
  for (const node of nodes) for (const value of evaluate(frame, node)) values.push(value);
  return values;
}

export function evaluate(frame: Frame, node: Expression): Value[] {
  const { builder } = frame;
  if (!builder.isReachable) return node.kind === "reference" ? [builder.zero("i64")] : frame.zeros(node.type);
  const outer = builder.origin;
  builder.origin = node.span;
  frame.unit.counters?.count(frame, node.span);
  const values = frame.debugger ? frame.debugger.watch(node, dispatch) : dispatch(frame, node);
  builder.origin = outer;
  return values;
}

function dispatch(frame: Frame, node: Expression): Value[] {
  const { builder } = frame;
  switch (node.kind) {
    case "variable":
      return readVariable(frame, node.variable);
    case "integer":
      return [builder.integer(frame.layoutOf(node.type).size === 8 ? "i64" : "i32", node.value)];
    case "arithmetic":
      return [
        lowerArithmetic(
          frame,
          node.operator,
          evaluateOne(frame, node.left),
          evaluateOne(frame, node.right),
          node.type,
          node.span,
        ),
      ];
    case "block":
      return lowerBlock(frame, node);
    case "let":
      declare(frame, node.variable, evaluate(frame, node.value));
      return [];
    case "assign": {
      const values = evaluate(frame, node.value);
      frame.store(placeOf(frame, node.place), frame.layoutOf(node.place.type), values);
      return [];
    }
    case "compare":
      return [
        lowerCompare(
          frame,
          node.operator,
          evaluateOne(frame, node.left),
          evaluateOne(frame, node.right),
          node.left.type,
        ),
      ];
    case "if":
      return lowerIf(frame, node);
    case "call":
      return lowerCall(frame, node);
    case "blank":
      return frame.zeros(node.type);
    case "field":
    case "element":
    case "dereference":
      return readPlace(frame, node);
    case "break":
    case "next":
    case "return":
      lowerJump(frame, node);
      return [];
    case "loop":
      lowerLoop(frame, node);
      return [];
    case "float":
      return [builder.float(frame.layoutOf(node.type).size === 8 ? "f64" : "f32", node.value)];
    case "string":
      return [
        node.bytes === "" ? builder.zero("i64") : builder.address(frame.unit.string(node.bytes)),
        builder.integer("i32", node.bytes.length),
      ];
    case "reference":
      return [lend(frame, node.place)];
    case "unary":
      return [lowerUnary(frame, node.operator, evaluateOne(frame, node.operand), node.type)];
    case "logical":
      return lowerLogical(frame, node);
    case "convert":
      return [
        convertNumber(
          builder,
          frame.unit.program.target,
          evaluateOne(frame, node.operand),
          numberTypeOf(frame, node.operand.type),
          numberTypeOf(frame, node.type),
        ),
      ];
    case "construct":
      return lowerConstruct(frame, node);
    case "array":
      return lowerArray(frame, node);
    case "variant":
      return lowerVariant(frame, node);
    case "tag":
      return lowerTag(frame, node.operand);
    case "payload":
      return lowerPayload(frame, node);
    case "present":
    case "isPresent":
    case "content":
    case "failure":
    case "errorOf":
      return lowerWrapper(frame, node);
    case "box":
      return lowerBox(frame, node);
    case "holds":
      return lowerHolds(frame, node);
    case "unbox":
      return lowerUnbox(frame, node);
    case "callInterface":
    case "showContent":
      return lowerDynamicCall(frame, node);
    case "closure":
      return lowerClosure(frame, node);
    case "callValue":
      return lowerCallValue(frame, node);
    case "match":
      return lowerMatch(frame, node);
    case "defer":
      frame.cleanUps.add(() => {
        // Each copy of the body counts its own runs.
        const { counted } = frame;
        frame.counted = frame.unit.counters?.countedAround(node.span) ?? counted;
        evaluate(frame, node.body);
        frame.counted = counted;
      });
      return [];
    default:
      return unreachable(node);
  }
}
