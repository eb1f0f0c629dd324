/** Structural conformance: which types have the methods that an interface asks for. */
import type { Detail } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { hasAttribute } from "../../syntax/attributes.js";
import { apply } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import {
  type FunctionType,
  INVALID,
  isPartial,
  type NamedType,
  quoted,
  type Type,
  typeText,
  VOID,
} from "../model/type.js";
import type { Checker } from "../state/checker.js";
import type { Context } from "../state/context.js";
import { Site } from "../state/site.js";
import {
  findMethod,
  instantiate,
  methodsOf,
  resultOf,
  runtimeTemplate,
  signatureOf,
  type Template,
} from "./instances.js";
import { bind } from "./resolve.js";

/** The type of a method without its `self`, if it could meet an interface. */
export function methodType(site: Site, owner: Type, method: Template, span: Span): Type {
  const { generics, parameters, result } = signatureOf(site.checker, method);
  const instance = result ? undefined : instantiate(site, method, owner.parts, span);
  const type = site.types.function(parameters, result ?? (instance ? resultOf(site, instance) : INVALID));
  return site.types.substitute(type, bind(generics, owner.parts));
}

export function interfaceMethods(site: Site, type: NamedType): { name: string; span: Span; type: Type }[] {
  return methodsOf(type.symbol).map((definition) => ({
    name: definition.name.text,
    span: definition.name,
    type: methodType(site, type, { symbol: type.symbol, definition }, definition.name),
  }));
}

/** The method of this name that an interface could call. */
export function eligibleMethod(site: Site, type: Type, name: string): Template | undefined {
  const method = findMethod(site.checker, type, name);
  if (
    !method ||
    method.definition.modifier ||
    method.definition.generics.length > 0 ||
    hasAttribute(method.definition, "unsafe")
  ) {
    return undefined;
  }
  return method;
}

function signatureText(name: string, { parameters, result }: FunctionType): string {
  const list = parameters.map(({ type, isMut }) => `${isMut ? "mut " : ""}${typeText(type)}`).join(", ");
  return `fn ${name}(${list})${result === VOID ? "" : ` -> ${typeText(result)}`}`;
}

/** Why a type does not meet an interface, if it does not. */
export function missingFrom(
  site: Site,
  type: Type,
  target: NamedType,
): { problem: string; detail: Detail } | undefined {
  for (const wanted of isPartial(type) ? [] : interfaceMethods(site, target)) {
    if (wanted.type.kind !== "function") continue;
    const hints = [`${quoted(target)} asks for \`${signatureText(wanted.name, wanted.type)}\``];
    const method = findMethod(site.checker, type, wanted.name);
    const isHidden =
      method?.symbol.file.isStd &&
      type.kind !== "interface" &&
      !method.definition.isPublic &&
      !site.file.isStd &&
      type.kind !== "struct";
    if (!method || isHidden) return { problem: `it has no method \`${wanted.name}\``, detail: { hints } };
    const { name, modifier, generics } = method.definition;
    const detail = { hints, related: method.symbol.file.isStd ? [] : [{ span: name, message: "the method is here" }] };
    if (!eligibleMethod(site, type, wanted.name)) {
      const flaw = modifier ? `a \`${modifier} fn\`` : generics.length > 0 ? "generic" : "`@unsafe`";
      return { problem: `its method \`${wanted.name}\` is ${flaw}`, detail };
    }
    const actual = methodType(site, type, method, name);
    if (actual !== wanted.type && actual.kind === "function") {
      return { problem: `its method is \`${signatureText(wanted.name, actual)}\``, detail };
    }
  }
  return undefined;
}

/** Puts a value into an interface that it meets. */
export function box(context: Context, value: Expression, target: NamedType): Expression {
  const { type, span } = value;
  const { checker, file, request } = context;
  if (type.kind === "interface") return apply("box", value, target);
  for (const { name } of methodsOf(target.symbol)) {
    const method = findMethod(checker, type, name.text);
    if (method) instantiate(context, method, type.parts, span);
  }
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
