/** What only `std/` may ask, through the `@builtin` functions of `std/runtime/intrinsics.ul`. */
import type { Span } from "../../../source/file.js";
import { hasCustomEquality } from "../../declarations/abilities.js";
import { noteContentShown } from "../../declarations/interfaces.js";
import { comparesItself, printsItself } from "../../declarations/protocols.js";
import { runtimeType } from "../../declarations/resolve.js";
import { messageOf, truth } from "../../model/build.js";
import type { Expression } from "../../model/tree.js";
import { BOOL, VOID } from "../../model/type.js";
import type { Context } from "../../state/context.js";
import { checkAs, checkValue } from "../expressions.js";
import { callRuntime } from "../runtime-calls.js";
import { constantText, type Question } from "./questions.js";

export function askForRuntime(context: Context, { symbol, node, subjects: [type], rest }: Question): Expression {
  const { checker } = context;
  switch (symbol.name) {
    case "build_flag": {
      const { target, debug, gcStress, measure } = checker.options;
      const language = checker.scopes.graph.target.foreignLanguage;
      const foreign = language === "C" ? "c" : target === "library" && "javascript";
      const flags = [target, measure, foreign, debug && "debug", gcStress && "gc_stress"];
      return truth(flags.includes(constantText(context, rest[0]) ?? ""), node);
    }
    case "is_void":
      return truth(type === VOID, node);
    case "prints_itself":
      return truth(printsItself(context, type), node);
    case "compares_itself":
      return truth(comparesItself(checker, type, "=="), node);
    case "has_custom_equality":
      return truth(hasCustomEquality(checker, type), node);
    case "show_content":
      return showContent(
        context,
        checkValue(context, node.args[0].value, undefined),
        checkAs(context, rest[0], BOOL),
        node,
      );
    default:
      throw new Error(`the checker does not know \`${symbol.name}\``);
  }
}

/** An `Error` prints as its message, and any other interface value as what it holds. */
function showContent(context: Context, operand: Expression, isQuoted: Expression, span: Span): Expression {
  if (operand.type === runtimeType(context, "Error", span)) {
    return callRuntime(context, "text_add", [], [messageOf(operand, span)], span);
  }
  noteContentShown(context.checker);
  return { kind: "showContent", type: VOID, span, operand, isQuoted };
}
