/** What every kind of call starts with: pairing arguments with parameters, and the type arguments known so far. */

import { quote } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { signatureOf, type Template } from "../declarations/instances.js";
import { invalid } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import { type Parameter, type Type, typeText } from "../model/type.js";
import type { Context } from "../state/context.js";
import { countText, type Pairing, skimArguments, TypeArguments } from "./arguments.js";
import { placeArguments } from "./named-arguments.js";
import { takesIndex } from "./resolved-calls.js";

export interface Paired {
  readonly pairings: Pairing[];
  /** The index of each argument's parameter. */
  readonly positions: number[];
}

/**
 * Pairs each argument with its parameter, or reports that it cannot. A call through a function value or an interface
 * has no `template`, and so neither names nor defaults.
 */
export function pairUp(
  context: Context,
  parameters: readonly Parameter[],
  node: ast.Call,
  name: string,
  template: Template | undefined,
): Paired | undefined {
  const { args } = node;
  const label = args.find((argument) => argument.label)?.label;
  const positions = label ? placeNamed(context, node, label, template) : args.map((_, index) => index);
  if (!positions) return undefined;
  const declared = template?.definition.parameters;
  const firstDefault = declared?.findIndex(({ initial }) => initial) ?? -1;
  const least = firstDefault < 0 ? parameters.length : firstDefault;
  if (!label && (args.length < least || args.length > parameters.length)) {
    return void reportCount(context, parameters, least, node, name, template);
  }
  const missing = declared?.find(({ initial }, index) => !initial && !positions.includes(index));
  if (missing) return void context.error(node, `${name} needs a value for \`${missing.name.text}\``);
  const pairings = args.map((argument, at) => {
    const position = positions[at];
    return { parameter: parameters[position], argument, isIndex: template && takesIndex(template, position) };
  });
  return { pairings, positions };
}

function placeNamed(
  context: Context,
  node: ast.Call,
  label: ast.Name,
  template: Template | undefined,
): number[] | undefined {
  if (!template || template.symbol.definition.kind === "interface") {
    const way = template ? "an interface" : "a function value";
    return void context.error(label, `the arguments of a call through ${way} have no names`, {
      hints: ["give all of them, in order"],
    });
  }
  const { name, parameters } = template.definition;
  return placeArguments(
    context,
    name.text,
    "parameter",
    parameters.map((each) => each.name.text),
    node.args,
  );
}

function reportCount(
  context: Context,
  parameters: readonly Parameter[],
  least: number,
  node: ast.Call,
  name: string,
  template: Template | undefined,
): void {
  const most = parameters.length;
  const atLeast = template?.definition.ellipsis ? "at least " : "";
  const wanted = least === most ? atLeast + countText(most, "argument") : `${least} to ${most} arguments`;
  const definition = template?.symbol.file.isStd ? undefined : template?.definition.name;
  const list = parameters.map(({ type, isMut }) => `${isMut ? "mut " : ""}${typeText(type)}`).join(", ");
  const isTelling = !definition && parameters.some(({ type }) => type.kind !== "parameter");
  context.error(node, `${name} takes ${wanted}, but is given ${node.args.length || "none"}`, {
    related: definition ? [{ span: definition, message: "it is declared here" }] : [],
    hints: isTelling ? [`it takes ${quote("(", list, ")")}`] : [],
  });
}

/** The type arguments that a method gets from its owner's type, and those that are written for the function itself. */
export function knownFrom(
  context: Context,
  template: Template,
  owner: Type | undefined,
  written: readonly Type[] = [],
): TypeArguments {
  const known = new TypeArguments(context);
  const { generics } = signatureOf(context.checker, template);
  for (const [index, part] of owner?.parts.entries() ?? []) if (!part.isOpen) known.bound.set(generics[index], part);
  for (const [index, type] of written.entries())
    known.bound.set(generics[generics.length - written.length + index], type);
  return known;
}

/** Gives up on a call that has gone wrong. */
export function abandon(context: Context, node: ast.Call): Expression {
  skimArguments(context, node.args);
  return invalid(node);
}
