/** What to suggest for a member that a type does not have. */

import type { Hint } from "../../source/diagnostic.js";
import { fix, quote, replace } from "../../source/fix.js";
import { closest, didYouMean } from "../../source/suggest.js";
import type * as ast from "../../syntax/ast.js";
import { call, index, infix, member, type Operand, phrase, range } from "../../syntax/code.js";
import type { Expression, Member } from "../model/tree.js";
import { isMap, isValue, STRING, type Type, withoutFailure } from "../model/type.js";
import { visibleMembers } from "../rules/members.js";
import type { Context } from "../state/context.js";
import { heldTypeAdvice, listing, operandAdvice } from "./conversions.js";
import { unwrapAdvice } from "./failures.js";
import { ancestryAt, isRepeatable, isStatement, rewriting } from "./rewrites.js";
import { foreignTaskMemberAdvice } from "./tasks.js";

/** What other languages call the members of strings, arrays, maps and sets. */
const FOREIGN_NAMES: ReadonlyMap<string, string> = new Map([
  ["len", "length size count Length"],
  ["push", "append add push_back"],
  ["extend", "concat addAll"],
  ["find", "indexOf index index_of"],
  ["upper", "toUpperCase to_upper"],
  ["lower", "toLowerCase to_lower"],
  ["trim", "strip"],
  ["starts_with", "startsWith startswith"],
  ["ends_with", "endsWith endswith"],
  ["lines", "splitlines"],
  ["remove", "delete erase splice"],
  ["any", "some"],
  ["all", "every"],
  ["copy", "clone"],
  ["has", "contains includes"],
]);

/**
 * Suggests the member that was most likely meant. The hint carries an edit only if that member fits the way it is used.
 */
export function nearestMember(context: Context, name: ast.Name, members: readonly Member[]): Hint {
  const foreign = members.find((each) => FOREIGN_NAMES.get(each.name)?.split(" ").includes(name.text));
  const nearName =
    foreign?.name ??
    closest(
      name.text,
      members.map((each) => each.name),
    );
  const near = members.find((each) => each.name === nearName);
  if (!near) return undefined;
  const ancestry = ancestryAt(context);
  const use = ancestry.parentOf(name) ?? name;
  const called = ancestry.callOf(use);
  const count = called?.args.length ?? 0;
  const { type } = near;
  if (near.kind === "variant" || (near.kind === "field" && (!called || type.kind === "function"))) {
    return didYouMean(name, near.name);
  }
  if (near.kind === "field" && called && count === 0 && !isStatement(context, called)) {
    return fix`did you mean ${replace({ ...name, end: called.end }, near.name)}, a field, with no parentheses?`;
  }
  const isDropped = called !== undefined && isStatement(context, called);
  const fits =
    type.kind === "function" && type.parameters.length === count && (isDropped || isValue(withoutFailure(type.result)));
  if (fits) return didYouMean(name, called ? near.name : `${near.name}()`);
  return `the nearest is the ${near.kind} ${quote(near.name)}, which is used in another way`;
}

/** For the methods of other languages that are operators or statements in ulp. */
export function foreignMethodAdvice(context: Context, type: Type, name: ast.Name): Hint {
  const ancestry = ancestryAt(context);
  const callee = ancestry.parentOf(name);
  const node = callee && ancestry.callOf(callee);
  if (callee?.kind !== "member" || !node) return undefined;
  const { object } = callee;
  const args = node.args.map(({ value }) => value);
  const parent = ancestry.parentOf(node);
  if (isMap(type) && /^(?:set|put|insert)$/.test(name.text) && args.length === 2 && isStatement(context, node)) {
    return fix`write ${replace(node, ...phrase(index(object, args[0]), " = ", args[1]).pieces)}`;
  }
  if (/^(?:items|entries|forEach)$/.test(name.text) && (isMap(type) || type.kind === "array")) {
    if (parent?.kind !== "forEach" || parent.binders.length < 2) {
      return `a \`for\` goes through it, as in \`for ${isMap(type) ? "key, value in m" : "x in xs"}: …\``;
    }
    return fix`\`for\` needs no method here; write ${rewriting(context, node, object)}`;
  }
  const code = equivalent(type, name.text, object, args);
  return code && fix`write ${rewriting(context, node, code)}`;
}

function equivalent(
  type: Type,
  name: string,
  object: ast.Expression,
  args: readonly ast.Expression[],
): Operand | undefined {
  const [first, second] = args;
  const isSequence = type === STRING || type.kind === "array";
  const isCollection = isSequence || isMap(type);
  const is = (names: string, ...counts: number[]): boolean =>
    names.split(" ").includes(name) && counts.includes(args.length);
  if (is("toString to_string String", 0)) return call("string", object);
  if (isCollection && is("contains includes has containsKey contains_key", 1)) return infix(first, "in", object);
  if (isCollection && is("isEmpty is_empty empty", 0)) return infix(member(object, "len"), "==", "0");
  if (isSequence && (is("slice substring", 1, 2) || is("substr", 1))) return index(object, range(first, second ?? ""));
  if (type === STRING && is("join", 1)) return call(member(first, "join"), object);
  const isCharacter = type === STRING && is("charAt", 1) && isRepeatable(first);
  return isCharacter ? index(object, range(first, infix(first, "+", "1"))) : undefined;
}

export function memberAdvice(
  context: Context,
  object: Expression,
  name: ast.Name,
  members: readonly Member[],
  isCalled: boolean,
): Hint {
  const { type } = object;
  if (type.kind === "option") return unwrapAdvice(context, object);
  const likely =
    foreignTaskMemberAdvice(context, type, name) ??
    foreignMethodAdvice(context, type, name) ??
    nearestMember(context, name, members);
  if (likely) return likely;
  if (type.kind === "interface") return heldTypeAdvice(context, object);
  if (type.kind === "enum" && !isCalled) return "the payload of a variant is reached with `match`";
  const hasIt = (result: Type): boolean => visibleMembers(context, result).some((member) => member.name === name.text);
  const alike = members.filter(({ kind }) => (kind === "method") === isCalled);
  return operandAdvice(context, object, hasIt) ?? listing(isCalled ? "methods" : "fields", alike);
}
