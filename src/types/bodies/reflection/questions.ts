/** The functions that the checker answers itself: those of `std/reflect.ul`, and a few that only the runtime asks. */
import type { FunctionSymbol } from "../../../scopes/symbols.js";
import { fix, insertBefore } from "../../../source/fix.js";
import { present } from "../../../source/invariant.js";
import type * as ast from "../../../syntax/ast.js";
import { decodeBytes } from "../../../syntax/literals.js";
import { ancestryAt } from "../../advice/rewrites.js";
import { isRecord, lookUpMethod } from "../../declarations/embedding.js";
import { signatureOf, templateOf } from "../../declarations/instances.js";
import { enumShape, enumStyle, variantIndex } from "../../declarations/records.js";
import { hasArguments, resolveType } from "../../declarations/resolve.js";
import { isSealed, slotsOf, slotsOfVariant } from "../../declarations/slots.js";
import { blank, integer, invalid, text, truth } from "../../model/build.js";
import { fold } from "../../model/constants.js";
import type { Expression } from "../../model/tree.js";
import {
  builtinName,
  holdsUnknown,
  INVALID,
  isMap,
  isNamed,
  NEVER,
  quoted,
  STRING,
  type Type,
  typeText,
} from "../../model/type.js";
import { isVisible } from "../../rules/members.js";
import type { Context, Reflected } from "../../state/context.js";
import type { Slot } from "../../state/tables.js";
import { countText } from "../arguments.js";
import { checkAs, checkValue, symbolNamed } from "../expressions.js";
import { buildRecord } from "./drafts.js";
import { askForRuntime } from "./runtime.js";

/** A call of one of these functions. */
export interface Question {
  readonly symbol: FunctionSymbol;
  readonly node: ast.Call;
  /** The types that it asks about, one for each type parameter of the function. */
  readonly subjects: readonly Type[];
  /** The arguments after those. */
  readonly rest: readonly ast.Expression[];
}

const LISTS = ["fields", "flat_fields", "variants"];

export function checkReflection(context: Context, symbol: FunctionSymbol, node: ast.Call): Expression {
  if (LISTS.includes(symbol.name)) return refuseList(context, symbol, node);
  if (symbol.name === "build") return buildRecord(context, node);
  const question = readQuestion(context, symbol, node);
  if (!question) return invalid(node);
  const {
    subjects: [type, other],
    rest,
  } = question;
  switch (symbol.name) {
    case "kind":
      return kindValue(context, question);
    case "type_name":
      return text(typeText(type), node);
    case "bare_name":
      return text(isNamed(type) ? type.symbol.name : typeText(type), node);
    case "same_type":
      return truth(type === other, node);
    case "has_payloads":
      return truth(enumStyle(context.checker, type) === "union", node);
    case "has_method": {
      const name = constantText(context, rest[0]);
      const method = name === undefined ? undefined : lookUpMethod(context, type, name);
      return truth(method?.symbol.kind === "type" && isVisible(context, method.symbol, method.definition), node);
    }
    case "error": {
      const message = constantText(context, rest[0]);
      if (message !== undefined && !context.checker.isTrial) context.error(node, message);
      return blank(NEVER, node);
    }
    default:
      return askForRuntime(context, question);
  }
}

/** Undefined after an error, or if a subject is not known. */
function readQuestion(context: Context, symbol: FunctionSymbol, node: ast.Call): Question | undefined {
  const { generics, parameters } = symbol.definition;
  const written = node.callee.kind === "typeApplication" ? node.callee : undefined;
  if (written && !hasArguments(context, symbol.name, generics, written.typeArguments.length, written)) return undefined;
  const given = written ? 0 : generics.length;
  const args = plainArguments(context, symbol.name, node, parameters.length - generics.length + given);
  if (!args) return undefined;
  const subjects =
    written?.typeArguments.map((argument) => resolveType(context, argument)) ??
    args.slice(0, given).map((argument) => subjectOf(context, argument));
  const isKnown = subjects.every((type) => type !== INVALID && !(context.checker.isTrial && holdsUnknown(type)));
  return isKnown ? { symbol, node, subjects, rest: args.slice(given) } : undefined;
}

/** The values of exactly `count` arguments that have no name. Only the first may be `mut`, and only if that is said. */
export function plainArguments(
  context: Context,
  name: string,
  node: ast.Call,
  count: number,
  mayBeMut = false,
): ast.Expression[] | undefined {
  const { args } = node;
  const marked = args.find(({ label, isMut }, index) => label || (isMut && !(mayBeMut && index === 0)));
  if (!marked && args.length === count) return args.map(({ value }) => value);
  if (marked)
    context.error(marked, `this argument of \`${name}\` is a plain value, with no ${marked.label ? "name" : "`mut`"}`);
  else
    context.error(
      node,
      `\`${name}\` takes ${countText(count, "argument")} here, but is given ${args.length || "none"}`,
    );
  return undefined;
}

/** A value stands for its type, and is not evaluated. The variable of a `static for` stands for that of its field. */
function subjectOf(context: Context, node: ast.Expression): Type {
  const reflected = reflectedNamed(context, node);
  return reflected?.kind === "field" ? reflected.slot.field.type : checkValue(context, node, undefined).type;
}

function reflectedNamed(context: Context, node: ast.Expression): Reflected | undefined {
  const symbol = symbolNamed(context, node);
  return symbol && context.reflected.get(symbol);
}

/** Undefined after an error. */
export function constantBytes(context: Context, node: ast.Expression): string | undefined {
  const value = checkAs(context, node, STRING);
  const constant = fold(value);
  if (constant?.kind === "string") return constant.bytes;
  if (value.type !== INVALID) context.error(node, "this must be a constant string");
  return undefined;
}

export function constantText(context: Context, node: ast.Expression): string | undefined {
  const bytes = constantBytes(context, node);
  return bytes === undefined ? undefined : decodeBytes(bytes);
}

/** The runtime prints and compares all types, so nothing is closed to it. */
export function isInRuntime({ checker, file }: Context): boolean {
  return file.module === checker.scopes.graph.runtime;
}

function kindOf(context: Context, type: Type): string {
  if (isMap(type)) return "Map";
  if (!isInRuntime(context) && isSealed(context.checker, type)) return "Opaque";
  if (enumStyle(context.checker, type) === "flags") return "Flags";
  return type.kind[0].toUpperCase() + type.kind.slice(1);
}

function kindValue(context: Context, { symbol, node, subjects }: Question): Expression {
  const { result } = signatureOf(context.checker, templateOf(symbol));
  const kinds = present(result?.kind === "enum" ? result : undefined, "enum of kinds");
  return integer(present(variantIndex(context.checker, kinds, kindOf(context, subjects[0])), "kind"), kinds, node);
}

function refuseList(context: Context, { name }: FunctionSymbol, node: ast.Call): Expression {
  const loop = ancestryAt(context).parentOf(node);
  const start = loop?.kind === "forEach" && !loop.label ? insertBefore(loop, "static ") : undefined;
  return context.error(node, `\`${name}\` can only follow \`static for … in\``, {
    hints: [fix`write ${start} before the \`for\``],
  });
}

/** What the variable of a `static for` stands for in each copy of the body. Undefined after an error. */
export function reflectedIn(context: Context, node: ast.Expression): Reflected[] | undefined {
  const callee = node.kind === "call" ? node.callee : undefined;
  const symbol = callee && symbolNamed(context, callee.kind === "typeApplication" ? callee.object : callee);
  if (node.kind !== "call" || symbol?.kind !== "function" || !builtinName(symbol) || !LISTS.includes(symbol.name)) {
    if (checkValue(context, node, undefined).type !== INVALID) {
      context.error(
        node,
        "a `static for` goes through `reflect.fields(x)`, `reflect.flat_fields(x)` or `reflect.variants(x)`",
      );
    }
    return undefined;
  }
  const within = node.args.length === 1 ? reflectedNamed(context, node.args[0].value) : undefined;
  if (within?.kind === "variant" && symbol.name !== "variants") {
    return listed(within.subject, slotsOfVariant(context.checker, within.subject, within.index));
  }
  const subject = readQuestion(context, symbol, node)?.subjects[0];
  if (!subject) return undefined;
  if (symbol.name === "variants") {
    if (subject.kind !== "enum")
      return void context.error(node, `${quoted(subject)} has no variants`, { hints: [ASK_FIRST] });
    return enumShape(context.checker, subject).variants.map((_, index) => ({ kind: "variant", subject, index }));
  }
  if (!hasFields(context, subject, node)) return undefined;
  const isWanted = symbol.name === "fields" ? ({ path }: Slot) => path.length === 1 : ({ inner }: Slot) => !inner;
  return listed(subject, slotsOf(context.checker, subject).filter(isWanted));
}

const ASK_FIRST = "test its `reflect.kind` first, with `static if` or `static match`";

function listed(subject: Type, slots: readonly Slot[]): Reflected[] {
  return slots.map((slot, index) => ({ kind: "field", subject, index, slot }));
}

/** Reports it if reflection cannot see the fields of the type. */
export function hasFields(context: Context, type: Type, node: ast.Call): boolean {
  const kind = kindOf(context, type);
  if (kind === "Struct" || kind === "Class" || kind === "Tuple") return true;
  const problem = isRecord(type) ? "keeps its fields to itself" : "has no fields";
  context.error(node, `${quoted(type)} ${problem}`, { hints: [ASK_FIRST] });
  return false;
}
