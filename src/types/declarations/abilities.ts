/** Which types have `==`, an order, a hash, and a zero value. */
import type { Span } from "../../source/file.js";
import { INVALID, isMap, isNamed, isNumber, isOverlaid, quoted, type Type, typeText } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Site } from "../state/site.js";
import type { Ability } from "../state/tables.js";
import type { Shortfall } from "./interfaces.js";
import { comparesItself, hashMethod } from "./protocols.js";
import { innerValues } from "./records.js";
import { openType } from "./resolve.js";

/** The types that must have the ability for this one to have it, or undefined if it never can. */
function restsOn(site: Site, type: Type, ability: Ability): readonly Type[] | undefined {
  const { checker } = site;
  if (type.kind === "integer" || type.kind === "string" || type === INVALID) return [];
  if (ability === "order") {
    if (type.kind === "array" || type.kind === "tuple") return type.parts;
    return type.kind === "float" || comparesItself(checker, type, "<") ? [] : undefined;
  }
  if (type.kind === "function" || type.kind === "interface") return undefined;
  if (comparesItself(checker, type, "==")) return ability === "equality" || hashMethod(site, type) ? [] : undefined;
  if (type.kind === "array" || isMap(type)) return ability === "key" ? undefined : type.parts;
  if (type.kind === "float" || type.kind === "pointer") return ability === "key" ? undefined : [];
  return innerValues(checker, type);
}

export function requireAbility(site: Site, type: Type, ability: Ability, span: Span): boolean {
  if (site.checker.abilities[ability].has(type)) return true;
  const lack = lackOf(site, type, ability, quoted(type));
  if (lack) site.error(span, lack.problem, lack.detail);
  return !lack;
}

/** Why the type lacks the ability, if it does, in a sentence that starts with `subject`. */
export function lackOf(site: Site, type: Type, ability: Ability, subject: string): Shortfall | undefined {
  const known = site.checker.abilities[ability];
  const needed = new Set([type]);
  for (const each of needed) {
    const parts = known.has(each) ? [] : restsOn(site, each, ability);
    if (!parts) {
      const reason = each === type ? "" : `, because it holds ${quoted(each)}`;
      return { problem: `${subject} ${LACKS[ability]}${reason}`, detail: { hints: [adviseOn(site, each, ability)] } };
    }
    for (const part of parts) needed.add(part);
  }
  for (const each of needed) known.add(each);
  return undefined;
}

const LACKS: Readonly<Record<Ability, string>> = {
  equality: "has no `==`",
  key: "cannot be the key of a map",
  order: "has no order",
};

function adviseOn({ checker }: Site, cause: Type, ability: Ability): string | undefined {
  if (ability === "equality") return "functions and interface values cannot be compared";
  if (ability === "key") {
    return cause.kind !== "interface" && comparesItself(checker, cause, "==")
      ? "a key with its own `==` also needs a method `fn hash -> u64`, which gives equal values one number"
      : "a key is a class, or a value built from integers, `bool` and strings";
  }
  if (!isNamed(cause) || cause.kind === "interface" || cause.symbol.file.isStd) return undefined;
  return `give it a method \`fn < ${typeText(openType(checker, cause.symbol))} other -> bool => …\``;
}

/** Whether comparing two keys of this type may call an `==` that the program wrote. */
export function hasCustomEquality(checker: Checker, type: Type): boolean {
  const inside = new Set([type]);
  for (const each of inside) {
    if (comparesItself(checker, each, "==")) return true;
    for (const inner of innerValues(checker, each)) inside.add(inner);
  }
  return false;
}

export function hasZero(type: Type): boolean {
  if (type.kind === "tuple") return type.parts.every(hasZero);
  return (
    isNumber(type) ||
    isMap(type) ||
    isOverlaid(type) ||
    ["bool", "string", "array", "option", "pointer", "invalid"].includes(type.kind)
  );
}
