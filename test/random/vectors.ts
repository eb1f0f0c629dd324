/**
 * Writes programs of loops that vectors can do: over elements of mixed types, with conversions, saturation, branches and
 * reductions. Each runs on many lengths and overlaps, and none panics. Its twin is itself, not optimised.
 */
import { X64_LEVELS } from "../../src/target.js";
import { runnerFor } from "../../src/toolchain/runner.js";
import { ENTRY, OPTIMISED, type Subject, UNOPTIMISED } from "./check.js";
import { Rng } from "./rng.js";

const KERNELS = 4;
const ROUNDS = 40;

const INTEGERS = ["u8", "i8", "u16", "i16", "int", "u32", "i64", "u64"];
const FLOATS = ["f32", "float"];
const ELEMENTS = ["u8", "u8", "u8", "i16", "int", "f32", ...INTEGERS, ...FLOATS];
const LIMITS = { u8: [0, 255], i8: [-128, 127], u16: [0, 65535], i16: [-32768, 32767] };
/** The numbers of channels that vectors can store, by their type. */
const CHANNELS = { u8: [2, 3, 3, 4, 4, 8], i8: [2, 3, 4], u16: [2, 4], i16: [2, 4], int: [2], u32: [2] };
const SETS = ["a", "b", "c"];

const isFloat = (type: string) => FLOATS.includes(type);

const harness = (types: string[], kernels: string[]) => {
  const each = (write: (name: string, type: string) => string, separator = " ") =>
    SETS.map((name, index) => write(name, types[index])).join(separator);
  const parameters = each((name, type) => `${type}[] ${name}0, ${type}[] ${name}1, ${type} ${name}`, ", ");
  const given = each((name, type) => `${name}0, ${name}1, ${type}(number())`, ", ");
  const calls = kernels.map((_, index) => `${index}: kernel${index}(${given}, lo, hi, k);`);
  return `import bits;
u64 state;
u64 hash;
@noinline fn draw int bound -> int => {
  state = state * 6364136223846793005 + 1442695040888963407;
  return int(state >> 33) % bound;
}
@noinline fn number -> i64 => {
  var kind = draw(4);
  if kind == 0: return (i64(1) << 8 * draw(9) - draw(2)) * (1 - 2 * draw(2)) + draw(3) - 1;
  return if kind == 1: draw(300) - 20 else i64(state ^ state >> 29) >> draw(64);
}
@noinline fn mix u64 word => hash = (hash ^ word ^ hash >> 31) * 0x9e3779b97f4a7c15;
@noinline fn fraction -> float => return if draw(30) == 0: float(draw(3) - 1) / float(draw(1)) else float(number()) / float(1 + draw(4));
${kernels.map((body, index) => `@noinline fn kernel${index}(${parameters}, int lo, int hi, int k) => {\n${body}\n}`).join("\n")}
for round in 0..${KERNELS * ROUNDS}: {
  state = u64(round);
  var n = 6 + draw(if draw(3) == 0: 40 else 300);
  ${each((name, type) => {
    const fresh = `[${type}(${isFloat(type) ? "fraction" : "number"}()); n]`;
    return `var ${name}0 = ${fresh}; var ${name}1 = if draw(4) == 0: ${name}0 else ${fresh};`;
  }, "\n  ")}
  if draw(8) == 0: c1 = c1[0..n / 2];
  var (lo, hi, k) = (2 + draw(3), n - 2 - draw(3), if draw(3) == 0: int(number()) else draw(18));
  match round % ${KERNELS}: { ${calls.join(" ")} _: {} }
  ${each((name, type) => `for x in ${name}0: mix(${wordOf(type, "x")}); for x in ${name}1: mix(${wordOf(type, "x")});`, "\n  ")}
  println "trial", round;
  println hash;
}
`;
};

function wordOf(type: string, number: string): string {
  return isFloat(type) ? `bits.of_float(float(${number}))` : `u64(${number})`;
}

class KernelWriter {
  readonly #totals: string[] = [];
  readonly #hasOffsets: boolean;
  readonly #stride: number;
  /** Whether it stores to the channels of pixels. */
  readonly #isOfPixels: boolean;

  constructor(
    readonly rng: Rng,
    readonly types: string[],
  ) {
    this.#hasOffsets = rng.chance(0.3);
    this.#isOfPixels = types[0] in CHANNELS && rng.chance(0.35);
    this.#stride = this.#isOfPixels ? rng.pick(CHANNELS[types[0]]) : rng.chance(0.2) ? rng.pick([2, 3, 3, 4, 8]) : 1;
  }

  write(): string {
    const head = this.#any(
      "for i in lo..hi:",
      "for i in lo..hi:",
      "for i in i64(lo)..i64(hi):",
      this.#isOfPixels ? "for i in lo..hi:" : "for var i = hi - 1, i >= lo, i--:",
    );
    const body = this.#isOfPixels
      ? this.#pixel()
      : this.rng.several(1, this.rng.pick([1, 1, 2, 3]), () => `    ${this.#statement(2)}`);
    const totals = this.#totals.map(
      (type, index) => `  var t${index} = ${type}(${this.#any("k", "0", "-k * 1000003")});`,
    );
    const results = this.#totals.map((_, index) => `  mix(u64(t${index}));`);
    return [`  hi = min(hi, a0.len / ${this.#stride});`, ...totals, `  ${head} {`, ...body, "  }", ...results].join(
      "\n",
    );
  }

  #any(...choices: (string | (() => string))[]): string {
    const choice = this.rng.pick(choices);
    return typeof choice === "string" ? choice : choice();
  }

  /** An element and its type. `c1` may be short, so it is not among them. */
  #element(): [string, string] {
    const set = this.rng.pick([0, 0, 0, 1, 1, 2]);
    const index = this.#hasOffsets ? this.#any("i", "i", "i + 1", "i - 1", "i + 2") : "i";
    return [`${SETS[set]}${set === 2 ? 0 : this.rng.between(0, 1)}[${index}]`, this.types[set]];
  }

  /** An element of a stream that has gaps. */
  #channel(): string {
    return `${this.#any("a0", "a1", "b1")}[${this.#stride} * i + ${this.rng.between(0, this.#stride - 1)}]`;
  }

  /** Reads a pixel, and then stores to some or all channels, in any order. Now and then one is another pixel's. */
  #pixel(): string[] {
    const { rng } = this;
    const [type, stride] = [this.types[0], this.#stride];
    const [source, turn] = [this.#any("a0", "a0", "a1"), rng.between(0, stride - 1)];
    const all = Array.from({ length: Math.min(stride, 4) }, (_, at) => (at + turn) % stride);
    const place = (array: string, channel: number) =>
      `${array}[${stride} * i + ${rng.chance(0.04) ? rng.between(-2, stride - 1) : channel}]`;
    const reads = all.map((channel, at) => `var _p${at} = ${place(source, channel)};`);
    const stores = all
      .filter(() => rng.chance(0.8))
      .map((channel) => `${place("a0", channel)} = ${type}(${this.#term(this.#any("int", type), rng.between(0, 1))});`);
    const last = this.#any(
      "",
      "",
      () => `c0[i] = ${this.#leaf(this.types[2])};`,
      () => this.#reduction(),
    );
    return [...reads, ...stores, last].map((line) => `    ${line}`);
  }

  /** A type to compute in. */
  #workType(): string {
    return this.#any("int", "int", ...this.types, () => this.rng.pick(ELEMENTS));
  }

  #leaf(type: string): string {
    const ofPixel = () => (this.rng.chance(0.8) ? `_p${this.rng.between(0, Math.min(this.#stride, 4) - 1)}` : "b0[i]");
    const element = this.#isOfPixels
      ? ofPixel
      : () => (this.#stride > 1 && this.rng.chance(0.6) ? this.#channel() : this.#element()[0]);
    const constant = () => String(this.rng.pick([0, 1, 3, 40, 100, 127]));
    return `${type}(${this.#any(element, element, element, element, element, constant, () => this.#any("a", "b", "k", "i"))})`;
  }

  #term(type: string, depth: number): string {
    if (depth <= 0) return this.#leaf(type);
    const { rng } = this;
    const x = () => this.#term(type, depth - 1);
    const y = () => this.#term(type, rng.between(0, depth - 1));
    const common = [
      () => `(${x()} + ${y()})`,
      () => `(${x()} - ${y()})`,
      () => `(${x()} * ${y()})`,
      () => `(-${x()})`,
      () => `abs(${x()})`,
      () => `abs(${x()} - ${y()})`,
      () => `${this.#any("min", "max")}(${x()}, ${y()})`,
      () => `(if ${this.#test(depth - 1)}: ${x()} else ${y()})`,
      () => `${type}(${this.#term(this.#workType(), depth)})`,
      () => `${type}(${this.#idiom(depth - 1)})`,
      () => {
        const [p, q] = [this.#leaf(type), this.#leaf(type)];
        const [relation, arms] = [
          this.#any("<", "<=", ">", ">="),
          this.#any(`${p} else ${q}`, `${q} else ${p}`, `${q} - ${p} else ${p} - ${q}`),
        ];
        return `(if ${p} ${relation} ${q}: ${arms})`;
      },
    ];
    if (isFloat(type)) return this.#any(...common, () => `(${x()} / ${y()})`);
    return this.#any(
      ...common,
      () => `(${x()} ${this.#any("&", "|", "^")} ${y()})`,
      () => `(~${x()})`,
      () => `(${x()} ${this.#any("<<", ">>", ">>")} ${this.#any("1", "3", "7", "8", "15", "16", "31", "33", "k")})`,
      () => `(${x()} ${this.#any("/", "/", "%")} ${this.#any("2", "3", "4", "7", "9", "10", "127")})`,
      () => `${type}(int(${x()}) * k ${this.#any("/", "%")} ${this.#any("3", "49", "255", "1000", "2147483647")})`,
      () =>
        this.#any(
          () => `${type}(bits.count_ones(${x()}))`,
          () => `bits.rotate_left(${x()}, 5)`,
          () => `${type}(${this.#test(0)})`,
        ),
    );
  }

  /** An `int` that is computed as image and sound code would. */
  #idiom(depth: number): string {
    const { rng } = this;
    const [narrow, limits] = rng.pick(Object.entries(LIMITS));
    const [low, high] = limits.map((limit) => limit + rng.pick([0, 0, 0, 0, 1, -1]));
    const small = () => `int(${this.#term(narrow, rng.between(0, depth))})`;
    const sum = () =>
      this.#any(
        () => `(${small()} ${this.#any("+", "-")} ${this.#any(small, small, "k")})`,
        () => this.#term("int", depth),
      );
    const v = sum();
    return this.#any(
      `min(${v}, ${high})`,
      `max(${v}, ${low})`,
      `min(max(${v}, ${low}), ${high})`,
      `max(${low}, min(${high}, ${v}))`,
      `(if ${v} < ${low + rng.between(0, 1)}: ${low} else if ${v} ${this.#any(">", ">=")} ${high}: ${high} else ${v})`,
      () => `(${small()} * ${this.#any(small, "77", "40000", "-3000")} >> ${this.#any("8", "15", "16", "19")})`,
      () => `((${small()} + 2 * ${small()} + ${small()}) ${this.#any(">> 2", "/ 4", "/ 9", "/ 255")})`,
      () => `abs(${small()} - ${small()})`,
    );
  }

  #test(depth: number): string {
    const type = this.#workType();
    const relation = () =>
      `${this.#term(type, depth)} ${this.#any("<", "<=", ">", ">=", "==", "!=")} ${this.#leaf(type)}`;
    return this.#any(
      relation,
      relation,
      relation,
      () => `(${relation()} ${this.#any("and", "or")} ${this.#any("", "not ")}(${relation()}))`,
    );
  }

  #reduction(): string {
    const type = this.#any("int", "i64", () => this.rng.pick(INTEGERS));
    const total = `t${this.#totals.push(type) - 1}`;
    const term = `${type}(${this.#term(this.#workType(), this.rng.between(0, 2))})`;
    return this.#any(
      `${total} += ${term};`,
      `${total} ${this.#any("-", "&", "|", "^")}= ${term};`,
      `${total} = ${this.#any("min", "max")}(${total}, ${term});`,
      `if ${term} ${this.#any("<", "<=", ">", ">=")} ${total}: ${total} = ${term};`,
      () => `if ${this.#test(1)}: ${total}++;`,
      () => `if ${this.#test(0)}: ${total} += ${term}; else ${total} -= 3;`,
    );
  }

  #statement(depth: number): string {
    const store = ([place, type] = this.#element()) =>
      `${place} = ${type}(${this.#term(this.#workType(), this.rng.between(0, 2))});`;
    const simple = [store, store, () => this.#reduction()];
    if (depth === 0) return this.#any(...simple);
    const inner = () => `{ ${this.#statement(this.rng.between(0, depth - 1))} }`;
    return this.#any(
      ...simple,
      ...simple,
      () => `if ${this.#test(1)}: ${inner()}`,
      () => `if ${this.#test(0)}: ${inner()} else ${inner()}`,
      () => `if i < c1.len: ${this.#any(() => store(["c1[i]", this.types[2]]), `c0[i] += c1[i];`)}`,
    );
  }
}

export function vectorProgram(seed: number): Subject {
  const rng = new Rng(seed);
  const first = rng.pick(ELEMENTS);
  const types = SETS.map((_, index) => (index === 0 || rng.chance(0.4) ? first : rng.pick(ELEMENTS)));
  const kernels = Array.from({ length: KERNELS }, () => new KernelWriter(rng, types).write());
  const twin = { ...UNOPTIMISED, platform: runnerFor(undefined, process).target };
  const levels = X64_LEVELS.slice(1).map((cpu) => ({ ...OPTIMISED, name: `optimised for ${cpu}`, cpu }));
  const modes = [twin, OPTIMISED, ...levels];
  return { files: { [ENTRY]: harness(types, kernels) }, trials: 1, mayBeRefused: false, modes };
}
