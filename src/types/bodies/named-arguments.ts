/** Matches the arguments of a call, by position and then by name, to the fields or parameters that they are for. */
import { closest, didYouMean } from "../../source/suggest.js";
import type * as ast from "../../syntax/ast.js";
import { listing } from "../advice/conversions.js";
import type { Context } from "../state/context.js";
import { countText } from "./arguments.js";

/** The index of the name that each argument is for. Reports it, and gives undefined, if an argument has none. */
export function placeArguments(
  context: Context,
  owner: string,
  noun: "field" | "parameter",
  names: readonly string[],
  args: readonly ast.Argument[],
): number[] | undefined {
  const indexes = new Set<number>();
  const all = () =>
    listing(
      `${noun}s`,
      names.map((name) => ({ name })),
    );
  for (const [at, argument] of args.entries()) {
    const { label } = argument;
    const index = label ? names.indexOf(label.text) : at;
    if (!label && at > 0 && args[at - 1].label) {
      return void context.error(argument, "an argument with no name cannot follow a named one");
    }
    if (label && index < 0) {
      const free = names.filter((name, at) => !indexes.has(at) && !args.some((other) => other.label?.text === name));
      const hints = [didYouMean(label, closest(label.text, free)) ?? all()];
      return void context.error(label, `\`${owner}\` has no ${noun} \`${label.text}\``, { hints });
    }
    if (index >= names.length) {
      const message = `\`${owner}\` has ${countText(names.length, noun)}, but is given ${args.length}`;
      return void context.error(argument, message, { hints: [all()] });
    }
    if (indexes.has(index)) return void context.error(argument, `the ${noun} \`${names[index]}\` is given twice`);
    indexes.add(index);
  }
  return [...indexes];
}
