/** Writes patterns, for `match` and for conditions. */
import { type Context, condition, inside, operand } from "./context.js";
import { noted } from "./forms.js";
import { type Expr, type Frame, type Node, type Stmt, type Variable, written } from "./machine.js";
import { bare, binary } from "./nodes.js";
import { highest, interesting } from "./numbers.js";
import { BOOL, type Type, type Value } from "./types.js";

/** Binds the pattern's names if the value fits. */
type Fits = (value: Value, frame: Frame) => boolean;

function variantPattern({ world }: Context, payload: Type[], variant: number) {
  // On an option, a name fits only what is not `none`, and binds the content.
  const isOption = payload.map(({ kind }) => kind === "option");
  const bound = payload.map((each) => world.variable(each.kind === "option" ? each.element : each, "constant"));
  const pattern = bound.length > 0 ? `V${variant}(${bound.map(({ name }) => name).join(", ")})` : `V${variant}`;
  const fits: Fits = (value, frame) => {
    if (value[0] !== variant || isOption.some((is, i) => is && value[i + 1].length === 0)) return false;
    for (const [i, each] of bound.entries()) frame.declare(each, isOption[i] ? value[i + 1][0] : value[i + 1]);
    return true;
  };
  return { pattern, fits, bound };
}

/** `var V(…) = e`, after `if` or `while`. */
export function patternTest(context: Context): (Expr & { bound: Variable[] }) | undefined {
  const type = context.world.typeOfKind("enum");
  const variants = [...(type?.variants.entries() ?? [])].filter(([, payload]) => payload.length > 0);
  if (!type || variants.length === 0) return undefined;
  const [variant, payload] = context.rng.pick(variants);
  const { pattern, fits, bound } = variantPattern(context, payload, variant);
  const subject = operand(context, type);
  const run = (frame: Frame) => fits(subject.run(frame), frame);
  // It is no `bool` that the reducer could replace.
  return { type: { ...BOOL, name: "pattern" }, ...written`var ${pattern} = ${subject}`, run, bound };
}

/** A match on an integer, an enum or an interface value, whose arms are expressions or statements as `arm` makes them. */
export function match<Arm extends Node>(
  context: Context,
  arm: (scope: Context, isLast: boolean) => Arm,
  end: string,
): Stmt {
  const { rng, world } = context;
  const type = (rng.chance(0.7) && world.typeOfKind(rng.pick(["enum", "interface"] as const))) || world.integerType();
  let subject = operand(context, type);
  const arms: { pattern: string; fits: Fits; guard?: Expr; body: Arm }[] = [];
  const add = (pattern: string, fits: Fits, bound: Variable[] = []) => {
    const guard = rng.chance(0.25) ? noted("guard", condition(inside(context, bound))) : undefined;
    arms.push({ pattern, fits, guard, body: arm(inside(context, bound), false) });
  };
  if (type.kind === "enum") {
    for (const [variant, payload] of type.variants.entries()) {
      if (rng.chance(0.2)) continue;
      const { pattern, fits, bound } = variantPattern(context, payload, variant);
      add(pattern, fits, bound);
    }
  } else if (type.kind === "interface") {
    for (const holder of rng.shuffled(world.holders()).slice(0, 3)) {
      const held = world.variable(holder, "constant");
      const fits = ([actual, value]: Value, frame: Frame) => {
        if (actual.name === holder.name) frame.declare(held, value);
        return actual.name === holder.name;
      };
      add(`${world.patternName(holder)} ${held.name}`, fits, [held]);
    }
  } else {
    const isDense = rng.chance(0.7);
    if (isDense) subject = binary(type, subject, rng.pick(["%", "&"]), bare(type, rng.pick([7n, 11n, 15n])));
    for (let i = rng.between(1, 7); i > 0; i--) {
      const low: bigint = isDense ? BigInt(rng.between(type.signed ? -2 : 0, 9)) : interesting(rng, type);
      const high = low + 3n <= highest(type) && rng.chance(0.3) ? low + BigInt(rng.between(1, 3)) : low;
      const pattern = low === high ? `${low}` : `${low}..=${high}`;
      add(pattern, (value) => low <= value && value <= high);
    }
  }
  arms.push({ pattern: "_", fits: () => true, body: arm(inside(context), true) });
  const armsText = () =>
    arms
      .map(({ pattern, guard, body }) => `${pattern}${guard ? ` if ${guard.text()}` : ""}: ${body.text()}${end}`)
      .join(" ");
  const run = (frame: Frame) => {
    const value = subject.run(frame);
    return arms.find(({ fits, guard }) => fits(value, frame) && (guard?.run(frame) ?? true))?.body.run(frame);
  };
  return {
    parts: [subject, ...arms.flatMap(({ guard, body }) => (guard ? [guard, body] : [body]))],
    text: () => `match ${subject.text()}: { ${armsText()} }`,
    run,
  };
}
