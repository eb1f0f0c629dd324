/** Structural conformance: which types have the methods that an interface asks for. */

import type { Detail } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import type * as ast from "../../syntax/ast.js";
import { hasAttribute } from "../../syntax/attributes.js";
import { methodKey, takesOnly } from "../../syntax/kinds.js";
import { apply } from "../model/build.js";
import type { Expression, TypedFunction } from "../model/tree.js";
import { type FunctionType, isPartial, type NamedType, quoted, type Type, typeText, VOID } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Context } from "../state/context.js";
import { Site } from "../state/site.js";
import { forwarder } from "./defaults.js";
import { findPromoted, lookUpMethod, type Method, methodType } from "./embedding.js";
import { instantiate, methodsOf, runtimeTemplate } from "./instances.js";

/** Why a type does not meet an interface or a constraint. */
export interface Shortfall {
  readonly problem: string;
  readonly detail: Detail;
}

export function interfaceMethods(site: Site, owner: NamedType): { name: string; type: Type }[] {
  const { symbol } = owner;
  return methodsOf(symbol).map((definition) => ({
    name: methodKey(definition),
    type: methodType(site, { symbol, definition, owner, path: [] }),
  }));
}

/** Whether an interface could call it. */
export function isEligible({ definition }: Method): boolean {
  return !definition.modifier && definition.generics.length === 0 && !hasAttribute(definition, "unsafe");
}

/** The type of a method, without the defaults that the wanted type leaves out. */
export function offeredType(site: Site, method: Method, wanted: FunctionType): Type {
  const type = methodType(site, method);
  const count = wanted.parameters.length;
  if (type.kind !== "function" || !takesOnly(method.definition, count)) return type;
  return site.types.function(type.parameters.slice(0, count), type.result);
}

function signatureText(name: string, { parameters, result }: FunctionType): string {
  const list = parameters.map(({ type, isMut }) => `${isMut ? "mut " : ""}${typeText(type)}`).join(", ");
  return `fn ${name}(${list})${result === VOID ? "" : ` -> ${typeText(result)}`}`;
}

/** Why a type does not meet an interface, if it does not. */
export function missingFrom(site: Site, type: Type, target: NamedType): Shortfall | undefined {
  for (const wanted of isPartial(type) ? [] : interfaceMethods(site, target)) {
    if (wanted.type.kind !== "function") continue;
    const hints = [`${quoted(target)} asks for \`${signatureText(wanted.name, wanted.type)}\``];
    const method = lookUpMethod(site, type, wanted.name);
    const isHidden =
      method?.symbol.file.isStd &&
      type.kind !== "interface" &&
      !method.definition.isPublic &&
      !site.file.isStd &&
      type.kind !== "struct";
    if (!method && findPromoted(site, type, wanted.name)?.kind === "ambiguous") {
      return { problem: `two of its embedded types have \`${wanted.name}\``, detail: { hints } };
    }
    if (!method || isHidden) return { problem: `it has no method \`${wanted.name}\``, detail: { hints } };
    const { name, modifier, generics } = method.definition;
    const detail = { hints, related: method.symbol.file.isStd ? [] : [{ span: name, message: "the method is here" }] };
    if (!isEligible(method)) {
      const flaw = modifier ? `a \`${modifier} fn\`` : generics.length > 0 ? "generic" : "`@unsafe`";
      return { problem: `its method \`${wanted.name}\` is ${flaw}`, detail };
    }
    const actual = offeredType(site, method, wanted.type);
    if (actual !== wanted.type && actual.kind === "function") {
      return { problem: `its method is \`${signatureText(wanted.name, actual)}\``, detail };
    }
  }
  return undefined;
}

export function implementationKey(content: Type, target: Type, method: string): string {
  return `${content.id} ${target.id} ${method}`;
}

/** The function that an interface value runs for one of its methods, when it holds this type. */
export function implement(
  site: Site,
  content: Type,
  target: Type,
  wanted: ast.FunctionDefinition,
  span: Span,
): TypedFunction | undefined {
  const name = methodKey(wanted);
  const method = lookUpMethod(site, content, name);
  const instance = method && instantiate(site, method, method.owner.parts, span);
  if (!instance) return undefined;
  const made = forwarder(site.checker, instance, wanted.parameters.length, { type: content, path: method.path });
  site.checker.boxed.implementations.set(implementationKey(content, target, name), made);
  return made;
}

/** Puts a value into an interface that it meets. */
export function box(context: Context, value: Expression, target: NamedType): Expression {
  const { type, span } = value;
  const { checker, file, request } = context;
  if (type.kind === "interface") return apply("box", value, target);
  for (const wanted of methodsOf(target.symbol)) implement(context, type, target, wanted, span);
  const { boxed } = checker;
  const show = (): void =>
    void instantiate(new Site(checker, { file, request }), runtimeTemplate(checker, "show"), [type], span);
  if (boxed.isAnyShown) show();
  else boxed.waiting.set(type, show);
  return apply("box", value, target);
}

export function noteContentShown(checker: Checker): void {
  const { boxed } = checker;
  boxed.isAnyShown = true;
  for (const show of boxed.waiting.values()) show();
  boxed.waiting.clear();
}
