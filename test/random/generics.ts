/**
 * Type parameters. Generic code only moves values of its parameter about, so one body serves for every argument, and
 * an instance differs from it in its types alone.
 */
import type { Frame } from "./machine.js";
import type { Routine } from "./nodes.js";
import type { ParameterType, Type } from "./types.js";

export const mentions = ({ name }: Type, parameter: ParameterType): boolean => name.includes(parameter.name);

export function substitute(type: Type, parameter: ParameterType, argument: Type): Type {
  if (!mentions(type, parameter)) return type;
  const name = type.name.replaceAll(parameter.name, argument.name);
  const inner = (part: Type) => substitute(part, parameter, argument);
  switch (type.kind) {
    case "tuple":
    case "struct":
    case "class":
      return { ...type, name, fields: type.fields.map(inner) };
    case "enum":
      return { ...type, name, variants: type.variants.map((payload) => payload.map(inner)) };
    case "array":
    case "map":
    case "option":
      return { ...type, name, element: inner(type.element) };
    case "function":
      return { ...type, name, parameters: type.parameters.map(inner), result: inner(type.result) };
    default:
      return argument;
  }
}

export function instantiate(generic: Routine, parameter: ParameterType, argument: Type): Routine {
  const parameters = generic.parameters.map((each) => ({ ...each, type: substitute(each.type, parameter, argument) }));
  const run = (frame: Frame) => {
    for (const [i, each] of generic.parameters.entries()) frame.variables.set(each, frame.find(parameters[i]));
    generic.body.run(frame);
  };
  const result = substitute(generic.result, parameter, argument);
  return { ...generic, parameters, result, typeArgument: argument, body: { ...generic.body, run } };
}
