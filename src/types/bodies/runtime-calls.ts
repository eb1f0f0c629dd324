/** Builds calls to the functions of the runtime, through which the checker spells out maps, printing and the like. */

import type { Span } from "../../source/file.js";
import { present } from "../../source/invariant.js";
import { callInstance, findMethod, instantiate, runtimeTemplate } from "../declarations/instances.js";
import { invalid } from "../model/build.js";
import type { Expression } from "../model/tree.js";
import type { Type } from "../model/type.js";
import type { Context } from "../state/context.js";
import type { Instance } from "../state/tables.js";
import { convertQuietly } from "./conversions.js";

function callConverting(
  context: Context,
  instance: Instance | undefined,
  self: Expression[],
  args: readonly Expression[],
  span: Span,
): Expression {
  if (!instance) return invalid(span);
  const converted = args.map((argument, index) => convertQuietly(context, argument, instance.parameters[index].type));
  return callInstance(context, instance, [...self, ...converted], span);
}

export function callRuntime(
  context: Context,
  name: string,
  typeArguments: readonly Type[],
  args: readonly Expression[],
  span: Span,
): Expression {
  return callConverting(
    context,
    instantiate(context, runtimeTemplate(context.checker, name), typeArguments, span),
    [],
    args,
    span,
  );
}

/** Calls one of the runtime's methods of strings, arrays and maps. */
export function callRuntimeMethod(
  context: Context,
  self: Expression,
  name: string,
  args: readonly Expression[],
  span: Span,
  ownArguments: readonly Type[] = [],
): Expression {
  const template = present(findMethod(context.checker, self.type, name), `method \`${name}\` in the runtime`);
  return callConverting(
    context,
    instantiate(context, template, [...self.type.parts, ...ownArguments], span),
    [self],
    args,
    span,
  );
}
