/**
 * The signatures of functions and methods, and monomorphisation: one typed function for each list of type arguments.
 */

import type { FunctionSymbol, TypeSymbol } from "../../scopes/symbols.js";
import type { Span } from "../../source/file.js";
import { present } from "../../source/invariant.js";
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import { attributeText, hasAttribute } from "../../syntax/attributes.js";
import { methodKey } from "../../syntax/kinds.js";
import { call, invalid, newFunction } from "../model/build.js";
import { keyOf } from "../model/table.js";
import type { Expression, Traits } from "../model/tree.js";
import { applied, INVALID, isNamed, type Parameter, type Type, typeText, VOID } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Context } from "../state/context.js";
import { demand } from "../state/inference.js";
import { Site } from "../state/site.js";
import type { Attempt, Instance, Request, Signature } from "../state/tables.js";
import { meetsConstraints, requireConstraints } from "./constraints.js";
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
  const definition = methodsOf(symbol).find((method) => methodKey(method) === name);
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
  // To C, a function is a pointer to one, and `none` a null pointer.
  const forC = (type: Type): Type => {
    const core = type.kind === "option" ? type.content : type;
    const isOfC = definition.modifier === "extern" && !symbol.file.isStd;
    return isOfC && core.kind === "function" ? checker.types.pointer(core, false) : type;
  };
  return {
    generics: [...(owner ? genericsOf(checker, owner) : []), ...typeParameters(checker, definition.generics)],
    self: hasSelf ? { type: openType(checker, owner), isMut: definition.modifier === "mut" } : undefined,
    parameters: definition.parameters.map(({ type, isMut }) => ({
      type: type ? forC(resolveType(site, type)) : INVALID,
      isMut,
    })),
    result: definition.result ? forC(resolveResult(site, definition.result)) : unstated,
  };
}

/** Gives nothing if a type argument is invalid or misses a constraint, or a limit is passed. The body is checked later. */
export function instantiate(site: Site, template: Template, args: readonly Type[], span: Span): Instance | undefined {
  const { checker } = site;
  if (args.length > 0 && !fitsConstraints(site, template, args, span)) return undefined;
  const table = remembered(checker.templates.instances, template.definition, () => new Map());
  const key = keyOf(args);
  const known = table.get(key);
  if (known || args.includes(INVALID) || !admitInstance(site, args, span)) return known;
  const request = args.length > 0 ? site.requestAt(span, () => nameOf(checker, template, args, false)) : undefined;
  const instance = newInstance(checker, template, args, request);
  table.set(key, instance);
  return instance;
}

function fitsConstraints(site: Site, template: Template, args: readonly Type[], span: Span): boolean {
  const { symbol, definition } = template;
  const { generics } = signatureOf(site.checker, template);
  if (generics.every(({ constraints }) => constraints.length === 0)) return true;
  const count = generics.length - definition.generics.length;
  const owner = symbol.kind === "type" ? ownerOf(site.checker, symbol, args) : INVALID;
  if (isNamed(owner) && !meetsConstraints(site, owner, span)) return false;
  return requireConstraints(site, generics, args, span, definition.name.text, count);
}

/** The type of a method's `self`, given the method's type arguments. */
function ownerOf(checker: Checker, symbol: TypeSymbol, args: readonly Type[]): Type {
  const generics = genericsOf(checker, symbol);
  return checker.types.substitute(openType(checker, symbol), bind(generics, args.slice(0, generics.length)));
}

/** An instance for which nothing is known of the type arguments. */
export function trialInstance(checker: Checker, template: Template): Instance {
  const args = signatureOf(checker, template).generics.map((symbol) => checker.types.unknown(symbol));
  return newInstance(checker, template, args, undefined);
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
  const surroundings = { file: symbol.file, symbol, bindings, request };
  const site = new Site(checker, surroundings);
  const close = (type: Type): Type =>
    type.isOpen ? admit(site, checker.types.substitute(type, bindings), definition.name) : type;
  const closeParameter = ({ type, isMut }: Parameter): Parameter => ({ type: close(type), isMut });
  const typed = newFunction(nameOf(checker, template, args, true), definition.name, traitsOf(checker, template));
  const instance: Instance = {
    typed,
    definition,
    surroundings,
    self: signature.self && closeParameter(signature.self),
    parameters: signature.parameters.map(closeParameter),
    inference: undefined,
  };
  if (signature.result) typed.result = close(signature.result);
  else {
    instance.inference = {
      state: "unknown",
      stuckAt: -1,
      run: (attempt) => checkBodyOf(checker, instance, undefined, attempt),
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
  checker.later(() => checkInstance(checker, instance));
  return instance;
}

export function checkInstance(checker: Checker, instance: Instance): void {
  const result = resultOf(new Site(checker, instance.surroundings), instance);
  if (!instance.typed.body) checkBodyOf(checker, instance, result);
  checker.functions.push(instance.typed);
}

function checkBodyOf(checker: Checker, instance: Instance, result: Type | undefined, attempt?: Attempt): boolean {
  const { typed, definition, surroundings } = instance;
  const context = new Context(checker, attempt ? { ...surroundings, attempt } : surroundings, typed);
  return checker.checkBody(context, { kind: "function", definition, instance, result });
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
  const owner = ownerOf(checker, symbol, args);
  // As a symbol, unary minus needs a name of its own, and one word is the easiest to give to a debugger.
  const name = isQualified ? methodKey(definition).replace(" ", "") : definition.name.text;
  return `${prefix}${typeText(owner)}.${applied(name, args.slice(count))}`;
}

function traitsOf(checker: Checker, { symbol, definition }: Template): Traits {
  const { isStd } = symbol.file;
  const name = definition.name.text;
  const has = (attribute: string): boolean => hasAttribute(definition, attribute);
  const role = attributeText(definition, "allocator");
  const isIntrinsic = isStd && has("intrinsic");
  return {
    isStd,
    isNamed: true,
    inline: has("noinline") || has("cold") ? "never" : has("inline") ? "always" : undefined,
    noReturn: has("noreturn"),
    isCold: has("cold"),
    allocator: role === "allocate" || role === "reallocate" ? role : undefined,
    takesPosition: has("caller_position"),
    isPinned: has("pinned"),
    startsTasks: has("starts_tasks"),
    isPure: has("pure") || hasAttribute(symbol.definition, "pure"),
    withTasks: has("with_tasks") ? counterpartOf(checker, { symbol, definition }) : undefined,
    intrinsic: isIntrinsic ? name : undefined,
    external: definition.modifier === "extern" && !isIntrinsic ? externalName(definition) : undefined,
    library: attributeText(definition, "library"),
  };
}

function counterpartOf(checker: Checker, { symbol, definition }: Template): FunctionSymbol | undefined {
  const name = attributeText(definition, "with_tasks") ?? "";
  const other = symbol.file.isStd ? checker.scopes.modules.get(symbol.file.module)?.scope.own(name) : undefined;
  return other?.kind === "function" ? other : undefined;
}

export function externalName(definition: ast.FunctionDefinition): string {
  return attributeText(definition, "symbol") ?? definition.name.text;
}

export function callInstance(
  site: Site,
  instance: Instance | undefined,
  args: readonly Expression[],
  span: Span,
  positions?: readonly number[],
): Expression {
  return instance && resultOf(site, instance) !== INVALID ? call(instance.typed, args, span, positions) : invalid(span);
}
