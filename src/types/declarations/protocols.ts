/** The methods that make a type act like a built-in one. With any other signature, each is an ordinary method. */
import { BOOL, isNamed, STRING, type Type, U64 } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Site } from "../state/site.js";
import { lookUpMethod, type Method, methodType } from "./embedding.js";
import { findMethod, signatureOf } from "./instances.js";
import { isEligible } from "./interfaces.js";
import { bind } from "./resolve.js";

/** Whether the type has this operator as a method between two of itself. */
export function comparesItself(checker: Checker, type: Type, operator: "<" | "=="): boolean {
  const method = isNamed(type) ? findMethod(checker, type, operator) : undefined;
  if (!method || (operator === "==" && type.kind === "interface")) return false;
  const { generics, parameters } = signatureOf(checker, method);
  return parameters.length === 1 && checker.types.substitute(parameters[0].type, bind(generics, type.parts)) === type;
}

/** Like an operator, it need not be `pub`. But the private methods of `std/` do not exist for programs. */
function offered(site: Site, type: Type, name: string): Method | undefined {
  const method = isNamed(type) ? lookUpMethod(site, type, name) : undefined;
  const isHidden = method?.symbol.file.isStd && !method.definition.isPublic && !site.file.isStd;
  return isHidden && type.kind !== "interface" ? undefined : method;
}

/** The result of a method that takes no arguments. */
function resultOfGetter(site: Site, method: Method | undefined, modifier?: "mut"): Type | undefined {
  if (!method || method.definition.modifier !== modifier) return undefined;
  if (method.definition.parameters.length + method.definition.generics.length > 0) return undefined;
  const type = methodType(site, method);
  return type.kind === "function" ? type.result : type;
}

export function printsItself(site: Site, type: Type): boolean {
  const method = lookUpMethod(site, type, "str");
  return method !== undefined && isEligible(method) && resultOfGetter(site, method) === STRING;
}

export function hashMethod(site: Site, type: Type): Method | undefined {
  const method = lookUpMethod(site, type, "hash");
  return resultOfGetter(site, method) === U64 ? method : undefined;
}

/** `fn next -> T?`, which in a struct or an enum is a `mut fn`. */
export function nextMethod(site: Site, type: Type): Method | undefined {
  const method = offered(site, type, "next");
  const isValue = method?.owner.kind === "struct" || method?.owner.kind === "enum";
  const result = resultOfGetter(site, method, isValue ? "mut" : undefined);
  return result?.kind === "option" || result?.kind === "invalid" ? method : undefined;
}

/** `fn iter -> I`, where `I` has `next` or is an array. */
export function iterMethod(site: Site, type: Type): Method | undefined {
  const method = offered(site, type, "iter");
  const result = resultOfGetter(site, method);
  return result && (result.kind === "array" || result.kind === "invalid" || nextMethod(site, result))
    ? method
    : undefined;
}

/** `fn contains T x -> bool`. */
export function containsMethod(site: Site, type: Type): Method | undefined {
  const method = offered(site, type, "contains");
  if (!method || method.definition.modifier) return undefined;
  const { parameters, result } = signatureOf(site.checker, method);
  if (parameters.length !== 1 || parameters[0].isMut) return undefined;
  // The result of a generic method cannot be inferred before its call.
  const inferred = result || method.definition.generics.length > 0 ? undefined : methodType(site, method).parts.at(-1);
  return (result ?? inferred ?? BOOL) === BOOL ? method : undefined;
}
