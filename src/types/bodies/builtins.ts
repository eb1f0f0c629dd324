/** The functions of the prelude that take any types or must be known at compile time. */

import type { BuiltinName } from "../../scopes/symbols.js";
import { unreachable } from "../../source/invariant.js";
import type * as ast from "../../syntax/ast.js";
import { decodeBytes, plainBytes } from "../../syntax/literals.js";
import { blank, truth } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { NEVER } from "../model/type.js";
import type { Context } from "../state/context.js";
import { skimArguments } from "./arguments.js";
import { checkAnyInteger, checkValue } from "./expressions.js";
import { callRuntime } from "./runtime-calls.js";
import { checkPrint, printValue, textOfValue } from "./text.js";

export function checkBuiltin(context: Context, name: BuiltinName, node: ast.Call): Expression {
  for (const argument of node.args) {
    if (argument.label || argument.isMut) {
      context.error(
        argument,
        `the arguments of \`${name}\` are plain values, with no ${argument.label ? "name" : "`mut`"}`,
      );
    }
  }
  const values = node.args.map(({ value }) => value);
  switch (name) {
    case "print":
    case "println":
    case "eprint":
    case "eprintln":
      return checkPrint(context, values, name, node);
    case "printi":
      if (values.length !== 1) return reportUsage(context, node, "`printi` takes one integer");
      return printValue(context, checkAnyInteger(context, values[0], "the argument of `printi`"));
    case "panic":
      if (values.length === 1) {
        return callRuntime(
          context,
          "panic_with",
          [],
          [textOfValue(context, checkValue(context, values[0], undefined), node)],
          node,
        );
      }
      reportUsage(context, node, "`panic` takes one value, its message");
      return blank(NEVER, node);
    case "defined": {
      const flag = values.length === 1 ? plainBytes(values[0]) : undefined;
      const defines = [context.checker.options.defines, context.file.module.package?.defines];
      if (flag !== undefined)
        return truth(
          defines.some((names) => names?.has(decodeBytes(flag))),
          node,
        );
      return reportUsage(context, node, '`defined` takes one string literal, as in `defined("name")`');
    }
    default:
      return unreachable(name);
  }
}

function reportUsage(context: Context, node: ast.Call, message: string): Expression {
  skimArguments(context, node.args);
  return context.error(node, message);
}
