/** Type arguments that are written, as in `decode.<User>(text)` and `Stack.<int>()`. */
import { textOf } from "../../source/file.js";
import { fix, replace } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { templateOf } from "../declarations/instances.js";
import { applyType, hasArguments, resolveType } from "../declarations/resolve.js";
import { invalid } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { INVALID, type Type } from "../model/type.js";
import type { Context } from "../state/context.js";
import { check, symbolNamed } from "./expressions.js";
import { checkFunctionValue } from "./function-values.js";
import { typeNamed } from "./members.js";

type Application = ast.ExpressionOf<"typeApplication">;

/** The type that the expression names, if it names one. The parameters of a generic are open unless they are written. */
export function typeWritten(context: Context, node: ast.Expression): Type | undefined {
  if (node.kind !== "typeApplication") return typeNamed(context, symbolNamed(context, node), node);
  const symbol = symbolNamed(context, node.object);
  if (symbol?.kind !== "type" && symbol?.kind !== "type parameter") return undefined;
  const args = node.typeArguments.map((argument) => resolveType(context, argument));
  return applyType(context, symbol, args, node.object, node);
}

/** Undefined after an error. */
export function typeArgumentsFor(
  context: Context,
  { name, generics }: ast.FunctionDefinition,
  node: Application,
): Type[] | undefined {
  const args = node.typeArguments.map((argument) => resolveType(context, argument));
  return hasArguments(context, name.text, generics, args.length, node) && !args.includes(INVALID) ? args : undefined;
}

/** One that is not called. */
export function checkApplication(context: Context, node: Application, expected: Type | undefined): Expression {
  const symbol = symbolNamed(context, node.object);
  if (symbol?.kind !== "function") {
    return check(context, node.object, undefined).type === INVALID ? invalid(node) : refuseTypeArguments(context, node);
  }
  const written = typeArgumentsFor(context, symbol.definition, node);
  return written ? checkFunctionValue(context, templateOf(symbol), node, expected, written) : invalid(node);
}

export function refuseTypeArguments(context: Context, node: Application): Expression {
  const { object } = node;
  const name = object.kind === "member" ? object.name : object.kind === "name" ? object : undefined;
  return context.error(node, `${name ? `\`${textOf(name)}\`` : "this"} takes no type arguments`, {
    hints: [
      "they follow the name of a generic function, method or type, as in `decode.<User>(text)` and `Tree.<int>.Leaf`",
    ],
  });
}

/** In a list of values, `f<A, B>(x)` parses as `f < A` and `B > (x)`. Reports the first of these, if that is what it is. */
export function reportMissingDot(context: Context, { operator, operatorStart, left, file }: ast.Binary): boolean {
  const symbol = operator === "<" ? symbolNamed(context, left) : undefined;
  if ((symbol?.kind !== "function" && symbol?.kind !== "type") || symbol.definition.generics.length < 2) return false;
  const list = /<[\w .,]{1,200}>(?=\()/y;
  list.lastIndex = operatorStart;
  if (!list.test(file.text)) return false;
  const span = { file, start: operatorStart, end: list.lastIndex };
  context.checker.misread.push(span);
  context.error(span, "type arguments in an expression follow a dot", {
    hints: [fix`write ${replace({ ...left, end: span.end }, left, ".", span)}`],
  });
  return true;
}
