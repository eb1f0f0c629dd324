/**
 * The signatures of functions and methods, and monomorphisation: one typed function for each list of type arguments.
 */

import type { FunctionSymbol, TypeSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import { present } from "../../source/invariant.js";
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import { attributeText, hasAttribute } from "../../syntax/attributes.js";
import { call, invalid, newFunction } from "../model/build.js";
import { keyOf } from "../model/table.js";
import type { Expression, Traits } from "../model/tree.js";
import { applied, INVALID, type Parameter, type Type, typeText, VOID } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Context } from "../state/context.js";
import { demand } from "../state/inference.js";
import { Site } from "../state/site.js";
import type { Attempt, Instance, Request, Signature } from "../state/tables.js";
import { admitInstance } from "./limits.js";
import {
  admit,
  bind,
  definitionOf,
  genericsOf,
  openType,
  resolveResult,
  resolveType,
  runtimeSymbol,
  typeParameters,
} from "./resolve.js";

/** A function or method as written, before any type arguments are put in. For a method, `symbol` is its type. */
export interface Template {
  readonly symbol: FunctionSymbol | TypeSymbol;
  readonly definition: ast.FunctionDefinition;
}

export function templateOf(symbol: FunctionSymbol): Template {
  return { symbol, definition: symbol.definition };
}

export function methodsOf(symbol: TypeSymbol | undefined): readonly ast.FunctionDefinition[] {
  return symbol && symbol.definition.kind !== "alias" ? symbol.definition.methods : [];
}

export function findMethod(checker: Checker, type: Type, name: string): Template | undefined {
  const symbol = definitionOf(checker, type);
  const definition = methodsOf(symbol).find((method) => method.name.text === name);
  return symbol && definition && { symbol, definition };
}

export function signatureOf(checker: Checker, template: Template): Signature {
  return remembered(checker.templates.signatures, template.definition, () => resolveSignature(checker, template));
}

function resolveSignature(checker: Checker, { symbol, definition }: Template): Signature {
  const owner = symbol.kind === "type" ? symbol : undefined;
  checker.scopes.prepare(symbol, owner && definition);
  const site = new Site(checker, { file: symbol.file, symbol });
  const hasSelf = owner && definition.modifier !== "static";
  const unstated = checker.scopes.returnsValue.has(definition) ? undefined : VOID;
  return {
    generics: [...(owner ? genericsOf(checker, owner) : []), ...typeParameters(checker, definition.generics)],
    self: hasSelf ? { type: openType(checker, owner), isMut: definition.modifier === "mut" } : undefined,
    parameters: definition.parameters.map(({ type, isMut }) => ({
      type: type ? resolveType(site, type) : INVALID,
      isMut,
    })),
    result: definition.result ? resolveResult(site, definition.result) : unstated,
  };
}

/** Gives nothing if a type argument is invalid or a limit is passed. The body is checked later. */
export function instantiate(site: Site, template: Template, args: readonly Type[], span: Span): Instance | undefined {
  const { checker } = site;
  const table = remembered(checker.templates.instances, template.definition, () => new Map());
  const key = keyOf(args);
  const known = table.get(key);
  if (known || args.includes(INVALID) || !admitInstance(site, args, span)) return known;
  const request = args.length > 0 ? site.requestAt(span, () => nameOf(checker, template, args, false)) : undefined;
  const instance = newInstance(checker, template, args, request);
  table.set(key, instance);
  return instance;
}

export function existingInstance(checker: Checker, template: Template, args: readonly Type[]): Instance | undefined {
  return checker.templates.instances.get(template.definition)?.get(keyOf(args));
}

function newInstance(
  checker: Checker,
  template: Template,
  args: readonly Type[],
  request: Request | undefined,
): Instance {
  const { symbol, definition } = template;
  const signature = signatureOf(checker, template);
  const bindings = bind(signature.generics, args);
  const site = new Site(checker, { file: symbol.file, symbol, bindings, request });
  const close = (type: Type): Type =>
    type.isOpen ? admit(site, checker.types.substitute(type, bindings), definition.name) : type;
  const closeParameter = ({ type, isMut }: Parameter): Parameter => ({ type: close(type), isMut });
  const typed = newFunction(nameOf(checker, template, args, true), definition.name, traitsOf(template));
  const instance: Instance = {
    typed,
    self: signature.self && closeParameter(signature.self),
    parameters: signature.parameters.map(closeParameter),
    inference: undefined,
  };
  const check = (result: Type | undefined, attempt?: Attempt): boolean =>
    checker.checkBody(new Context(checker, { file: symbol.file, symbol, bindings, request, attempt }, typed), {
      kind: "function",
      definition,
      instance,
      result,
    });
  if (signature.result) typed.result = close(signature.result);
  else {
    instance.inference = {
      state: "unknown",
      stuckAt: -1,
      run: (attempt) => check(undefined, attempt),
      giveUp: () => {
        typed.result = site.error(
          definition.name,
          `the result type of \`${definition.name.text}\` cannot be inferred`,
          {
            hints: ["state it with `->` before the `=>`"],
          },
        ).type;
      },
    };
  }
  checker.later(() => {
    const result = resultOf(site, instance);
    if (!typed.body) check(result);
    checker.functions.push(typed);
  });
  return instance;
}

export function resultOf(site: Site, { typed, inference }: Instance): Type {
  return !inference || demand(site, inference) ? typed.result : INVALID;
}

export function runtimeTemplate(checker: Checker, name: string): Template {
  const symbol = runtimeSymbol(checker, name);
  return templateOf(present(symbol.kind === "function" ? symbol : undefined, `function \`${name}\` in the runtime`));
}

function nameOf(
  checker: Checker,
  { symbol, definition }: Template,
  args: readonly Type[],
  isQualified: boolean,
): string {
  const { module } = symbol.file;
  const prefix = isQualified && module !== checker.scopes.graph.entry ? `${module.name}.` : "";
  if (symbol.kind === "function") return prefix + applied(symbol.name, args);
  const count = symbol.definition.generics.length;
  const owner = checker.types.substitute(
    openType(checker, symbol),
    bind(genericsOf(checker, symbol), args.slice(0, count)),
  );
  return `${prefix}${typeText(owner)}.${applied(definition.name.text, args.slice(count))}`;
}

function traitsOf({ symbol, definition }: Template): Traits {
  const { isStd } = symbol.file;
  const name = definition.name.text;
  const has = (attribute: string): boolean => hasAttribute(definition, attribute);
  const role = attributeText(definition, "allocator");
  const isIntrinsic = isStd && has("intrinsic");
  return {
    isStd,
    inline: has("noinline") || has("cold") ? "never" : has("inline") ? "always" : undefined,
    noReturn: has("noreturn"),
    isCold: has("cold"),
    allocator: role === "allocate" || role === "reallocate" ? role : undefined,
    takesPosition: has("caller_position"),
    isPinned: has("pinned"),
    intrinsic: isIntrinsic ? name : undefined,
    external: definition.modifier === "extern" && !isIntrinsic ? externalName(definition) : undefined,
  };
}

export function externalName(definition: ast.FunctionDefinition): string {
  return attributeText(definition, "symbol") ?? definition.name.text;
}

export function callInstance(
  site: Site,
  instance: Instance | undefined,
  args: readonly Expression[],
  span: Span,
): Expression {
  return instance && resultOf(site, instance) !== INVALID ? call(instance.typed, args, span) : invalid(span);
}
