/** The functions that compute defaults, and those that let a function fit a type that leaves its defaults out. */
import { remembered } from "../../source/remembered.js";
import type * as ast from "../../syntax/ast.js";
import { call, leave, newFunction, newVariable, read, referTo } from "../model/build.js";
import type { Expression, Field, TypedFunction } from "../model/tree.js";
import { NEVER, type Type, typeText } from "../model/type.js";
import type { Checker } from "../state/checker.js";
import { Context } from "../state/context.js";
import { Site } from "../state/site.js";
import type { Instance, Surroundings } from "../state/tables.js";
import { follow } from "./embedding.js";
import { resultOf } from "./instances.js";
import { definitionOf, siteInside } from "./resolve.js";

function computing(
  checker: Checker,
  place: Surroundings,
  name: string,
  type: Type,
  value: ast.Expression,
): TypedFunction {
  const made = newFunction(`${name}.default`, value, { isStd: place.file.isStd, isDefault: true });
  made.result = type;
  checker.later(() => {
    checker.checkBody(new Context(checker, place, made), { kind: "value", value });
    checker.functions.push(made);
  });
  return made;
}

export function defaultOfField(checker: Checker, owner: Type, field: Field): TypedFunction | undefined {
  const initial = field.node?.initial;
  const symbol = definitionOf(checker, owner);
  if (!initial || !symbol) return undefined;
  return remembered(checker.helpers.defaults, field, () =>
    computing(checker, siteInside(checker, symbol, owner), `${typeText(owner)}.${field.name}`, field.type, initial),
  );
}

export function defaultOfParameter(checker: Checker, instance: Instance, index: number): TypedFunction | undefined {
  const { name, initial } = instance.definition.parameters[index];
  const parameter = instance.parameters[index];
  if (!initial) return undefined;
  return remembered(checker.helpers.defaults, parameter, () =>
    computing(checker, instance.surroundings, `${instance.typed.name}.${name.text}`, parameter.type, initial),
  );
}

/**
 * The instance as a function of only its first `count` parameters. With `outer`, it is also a method of that type,
 * in which its own is embedded.
 */
export function forwarder(
  checker: Checker,
  instance: Instance,
  count: number,
  outer?: { readonly type: Type; readonly path: readonly number[] },
): TypedFunction {
  const { typed, definition, parameters } = instance;
  const path = outer?.path ?? [];
  if (count === parameters.length && path.length === 0) return typed;
  const known = remembered(checker.helpers.forwarders, typed, () => new Map());
  return remembered(known, `${count} ${outer?.type.id}`, () => {
    const { span } = typed;
    const made = newFunction(`${typed.name}.forward`, span, { isStd: true, forwardsTo: typed });
    const declare = (name: string, type: Type, isMut: boolean): Expression => {
      const variable = newVariable(name, type, made, isMut ? "reference" : "local");
      made.parameters.push(variable);
      return isMut ? referTo(read(variable, span), span) : read(variable, span);
    };
    const args = outer ? [follow(checker, declare("self", outer.type, false), path, span)] : [];
    for (const [index, { type, isMut }] of parameters.entries()) {
      const compute = index < count ? undefined : defaultOfParameter(checker, instance, index);
      args.push(compute ? call(compute, [], span) : declare(definition.parameters[index].name.text, type, isMut));
    }
    checker.later(() => {
      made.result = resultOf(new Site(checker, instance.surroundings), instance);
      const value = call(typed, args, span);
      made.body = value.type === NEVER ? value : leave(value, span);
      checker.functions.push(made);
    });
    return made;
  });
}
