/** Which types have `==`, an order, a hash, and a zero value. */
import type { Span } from "../../source/file.js";
import { INVALID, isMap, isNamed, isNumber, quoted, type Type, typeText } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Site } from "../state/site.js";
import type { Ability } from "../state/tables.js";
import { findMethod, signatureOf } from "./instances.js";
import { innerValues } from "./records.js";
import { bind, openType } from "./resolve.js";

/** Whether the type has a method `<` between two of itself. */
export function definesOrder(checker: Checker, type: Type): boolean {
  const method = isNamed(type) ? findMethod(checker, type, "<") : undefined;
  if (!method) return false;
  const { generics, parameters } = signatureOf(checker, method);
  return parameters.length === 1 && checker.types.substitute(parameters[0].type, bind(generics, type.parts)) === type;
}

/** The types that must have the ability for this one to have it, or undefined if it never can. */
function restsOn(checker: Checker, type: Type, ability: Ability): readonly Type[] | undefined {
  if (type.kind === "integer" || type.kind === "string" || type === INVALID) return [];
  if (ability === "order") {
    if (type.kind === "array" || type.kind === "tuple") return type.parts;
    return type.kind === "float" || definesOrder(checker, type) ? [] : undefined;
  }
  if (type.kind === "function" || type.kind === "interface") return undefined;
  if (type.kind === "array" || isMap(type)) return ability === "key" ? undefined : type.parts;
  if (type.kind === "float" || type.kind === "pointer") return ability === "key" ? undefined : [];
  return innerValues(checker, type);
}

export function requireAbility(site: Site, type: Type, ability: Ability, span: Span): boolean {
  const known = site.checker.abilities[ability];
  const needed = new Set([type]);
  for (const each of needed) {
    const parts = known.has(each) ? [] : restsOn(site.checker, each, ability);
    if (!parts) {
      reportLack(site, type, each, ability, span);
      return false;
    }
    for (const part of parts) needed.add(part);
  }
  for (const each of needed) known.add(each);
  return true;
}

function reportLack(site: Site, type: Type, cause: Type, ability: Ability, span: Span): void {
  const reason = cause === type ? "" : `, because it holds ${quoted(cause)}`;
  if (ability === "equality") {
    site.error(span, `${quoted(type)} has no \`==\`${reason}`, {
      hints: ["functions and interface values cannot be compared"],
    });
  } else if (ability === "key") {
    site.error(span, `${quoted(type)} cannot be the key of a map${reason}`, {
      hints: ["a key is a class, or a value built from integers, `bool` and strings"],
    });
  } else {
    const canDefine = isNamed(cause) && cause.kind !== "interface" && !cause.symbol.file.isStd;
    const hints = canDefine
      ? [`give it a method \`fn < ${typeText(openType(site.checker, cause.symbol))} other -> bool => …\``]
      : [];
    site.error(span, `${quoted(type)} has no order${reason}`, { hints });
  }
}

export function hasZero(type: Type): boolean {
  if (type.kind === "tuple") return type.parts.every(hasZero);
  return (
    isNumber(type) || isMap(type) || ["bool", "string", "array", "option", "pointer", "invalid"].includes(type.kind)
  );
}
