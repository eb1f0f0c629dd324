/** Writes arithmetic on NaNs, zeros and infinities, folded and not, and shows the sign of each result. */
import type { Subject } from "../check.js";
import { Rng } from "../rng.js";
import { Draft } from "./draft.js";
import { programOfTrials } from "./trials.js";

const SPECIALS = ["math.nan", "-math.nan", "math.inf", "-math.inf", "0.0", "-0.0", "1.0", "-1.0", "2.0", "5e-324"];
const UNARY = ["-", "-", "abs", "late", "math.sqrt", "math.floor", "math.round", "math.log", "math.sin", "math.cbrt"];
const BINARY = ["min", "max", "math.copysign", "math.copysign", "math.pow", "math.atan2", "math.hypot"];

function term(rng: Rng, depth: number, leaves: string[]): string {
  if (depth === 0) return rng.pick(leaves);
  const inner = () => term(rng, rng.between(0, depth - 1), leaves);
  const arithmetic = () => `(${inner()} ${rng.pick(["+", "-", "*", "/", "%"])} ${inner()})`;
  return rng.pick([
    arithmetic,
    arithmetic,
    arithmetic,
    () => `${rng.pick(UNARY)}(${inner()})`,
    () => `${rng.pick(BINARY)}(${inner()}, ${inner()})`,
    () => `float(f32(${inner()}) ${rng.pick(["+", "*"])} f32(${inner()}))`,
    () => `(if ${inner()} ${rng.pick(["<", ">=", "!="])} ${inner()}: ${inner()} else ${inner()})`,
  ])();
}

export function floatProgram(seed: number): Subject {
  const rng = new Rng(seed);
  const draft = new Draft(rng);
  draft.items.push(
    "@noinline fn late float x -> float => return x;",
    `fn special -> float => return [${SPECIALS.join(", ")}][draw(${SPECIALS.length})];`,
    'fn reveal float x => println x, math.copysign(1, x), math.atan2(x, -1), "${x:+.1} ${x:e}", i64(x), json.encode(x);',
  );
  const leaves = [...SPECIALS.map((each) => `float(${each})`), "a", "a", "b", "b"];
  const trial = () => [
    "var (a, b, xs, ys) = (special(), special(), [special(); 9], [special(); 9]);",
    ...rng.several(4, 4, () => `reveal(${term(rng, 3, leaves)});`),
    // A loop this plain is vectorised.
    `for i in 0..xs.len: xs[i] = ${term(rng, 2, ["xs[i]", "ys[i]", "a", rng.pick(leaves)])};`,
    "for x in xs: reveal(x);",
  ];
  return programOfTrials(draft, Array.from({ length: 6 }, trial));
}
