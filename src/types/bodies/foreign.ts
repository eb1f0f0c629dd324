/** What only code that works with C has: pointers to functions, further arguments of variadic calls, and unions. */
import type * as ast from "../../syntax/ast.js";
import { C_TYPES, crosses, requireCFunction } from "../declarations/foreign.js";
import { templateOf } from "../declarations/instances.js";
import { enumStyle, fieldsOf } from "../declarations/records.js";
import { blank, invalid, numberAs } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import {
  BOOL,
  FLOAT,
  INT,
  INVALID,
  type NamedType,
  pointedFunction,
  quoted,
  STRING,
  type Type,
} from "../model/type.js";
import type { Context } from "../state/context.js";
import { skimArguments } from "./arguments.js";
import { convert } from "./conversions.js";
import { check, checkAs, checkValue, symbolNamed } from "./expressions.js";
import { checkFunctionValue } from "./function-values.js";
import { noteMemberUse } from "./members.js";
import { placeArguments } from "./named-arguments.js";
import { callRuntime } from "./runtime-calls.js";
import { requireUnsafe } from "./unsafe.js";

function isFunctionLiteral(context: Context, node: ast.Expression): boolean {
  return (
    node.kind === "lambda" ||
    symbolNamed(context, node.kind === "typeApplication" ? node.object : node)?.kind === "function"
  );
}

/** Gives nothing unless a pointer to a function is expected, and the node is a function or `none`. */
export function checkAsFunctionPointer(
  context: Context,
  node: ast.Expression,
  expected: Type | undefined,
): Expression | undefined {
  const wanted = pointedFunction(expected);
  if (expected === undefined || wanted === undefined || wanted.isOpen) return undefined;
  if (node.kind === "none") return blank(expected, node);
  if (!isFunctionLiteral(context, node)) return undefined;
  return pointerTo(context, convert(context, functionValue(context, node, wanted), wanted));
}

/** A function that needs `unsafe` will do, since so does a call through the pointer. */
function functionValue(context: Context, node: ast.Expression, wanted: Type | undefined): Expression {
  const symbol = symbolNamed(context, node);
  if (symbol?.kind !== "function") return check(context, node, wanted);
  if (symbol.definition.ellipsis)
    return context.error(node, `\`${symbol.name}\` takes \`...\`, so it can only be called`);
  return checkFunctionValue(context, templateOf(symbol), node, wanted, [], { mayBeUnsafe: true });
}

function pointerTo(context: Context, value: Expression): Expression {
  const { span, type } = value;
  if (value.kind !== "closure" || !requireCFunction(context, context.types.pointer(type, false), span))
    return invalid(span);
  context.checker.usesC = true;
  const [captured] = value.function.captures;
  if (captured === undefined) return callRuntime(context, "code_for_c", [type], [value], span);
  return context.error(span, `this lambda captures \`${captured.name}\`, and a function of C has no place for that`, {
    hints: ["hand the value over through the pointer that C passes back, or keep it in a global"],
  });
}

/** An argument in the place of `...`, promoted as in C. */
export function checkFurtherArgument(context: Context, argument: ast.Argument): Expression {
  const { value: node, label, isMut } = argument;
  if (label || isMut) return context.error(argument, "an argument in the place of `...` has neither a name nor `mut`");
  if (isFunctionLiteral(context, node)) return pointerTo(context, functionValue(context, node, undefined));
  const value = checkValue(context, node, undefined);
  const { type } = value;
  if (type.kind === "float") return numberAs(value, FLOAT);
  if (type === BOOL || (type.kind === "integer" && type.bits < INT.bits)) return numberAs(value, INT);
  if (crosses(context.checker, type, "C")) return value;
  const isNumbered = type.kind === "enum" && enumStyle(context.checker, type) !== "union";
  const hint = type === STRING ? "pass `c.str(…)`" : isNumbered ? "pass its number, with `int(…)`" : C_TYPES;
  return context.error(node, `${quoted(type)} cannot be passed to C`, { hints: [hint] });
}

/** It is zeros, but for the one field that may be given. */
export function constructUnion(context: Context, type: NamedType, node: ast.Call): Expression {
  const fields = fieldsOf(context.checker, type);
  const indexes = placeArguments(
    context,
    type.symbol.name,
    "field",
    fields.map(({ name }) => name),
    node.args,
  );
  if (indexes?.length === 0) return blank(type, node);
  if (indexes?.length !== 1) {
    skimArguments(context, node.args);
    return indexes ? context.error(node.args[1], "a union holds one field at a time") : invalid(node);
  }
  const [argument] = node.args;
  const { node: definition, type: held } = fields[indexes[0]];
  if (definition) noteMemberUse(context, type.symbol, definition, argument.label ?? argument, held);
  requireUnsafe(context, node, "setting a field of a union");
  const value = checkAs(context, argument.value, held);
  return value.type === INVALID ? value : { kind: "construct", type, span: node, fields: [value] };
}
