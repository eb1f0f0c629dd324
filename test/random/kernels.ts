/**
 * Writes programs of small hot loops, of the kinds that get unrolled, versioned, vectorised and freed of checks. The
 * program calls each with many sizes, bounds and overlaps, some of which panic. Its twin is itself, not optimised.
 */
import { ENTRY, OPTIMISED, type Subject, UNOPTIMISED } from "./check.js";
import { Rng } from "./rng.js";

const KERNELS = 12;
const TRIALS = KERNELS * 24;

const ELEMENTS = [
  "int",
  "int",
  "int",
  "i64",
  "i64",
  "u8",
  "u8",
  "i8",
  "i16",
  "u16",
  "u32",
  "u64",
  "f32",
  "float",
  "float",
];

/** Runs the trials from the one that its input names, so that it can go on after a panic. */
const harness = (element: string, other: string, kernels: string, calls: string) => `import io;
alias T = ${element};
alias U = ${other};
class Cell { T v; int n; T[] row; }
struct Pair { T x; T y; }
enum Source { Nothing, Plain(T value), Shared(Cell cell), Row(T[] items) }
T total;
T[] table;
u64 state;
@noinline fn draw int bound -> int => {
  state = state * 6364136223846793005 + 1442695040888963407;
  return int(state >> 33) % bound;
}
@noinline fn number -> i64 => return if draw(4) == 0: i64(state ^ state >> 29) >> draw(64) else draw(40) - 8;
@noinline fn numbers int n -> T[] => return [T(number()); n];
@noinline fn near int usual -> int => return if draw(25) > 0: usual else [-1, 0, 255, int.max, int.max - 2, int.min][draw(6)];
${kernels}for trial in try io.read_all().to_int()..${TRIALS}: {
  println "trial", trial;
  state = u64(trial);
  var n = 8 + draw(70) - 8 * int(draw(9) == 0);
  var a = numbers(n);
  var b = if draw(3) == 0: a else numbers(n - int(n > 0 and draw(12) == 0));
  var grid = [if draw(9) == 0: a else numbers(n); n];
  var (c, pairs) = ([U(number()); n], [Pair(T(number()), T(number())); n]);
  var cells = [Cell(T(number()), draw(5), if draw(2) == 0: a else numbers(n)); 2];
  Cell? maybe = if draw(2) == 0: cells[draw(2)] else none;
  var source = [Source.Nothing, Source.Plain(T(number())), Source.Shared(cells[draw(2)]), Source.Row(b)][draw(4)];
  table = if draw(2) == 0: b else numbers(n);
  var (lo, hi, k, s) = (near(2 + draw(2)), near(n - 2 - draw(2)), near(draw(4) - int(draw(4) == 0)), T(number()));
  var lent = if n > 0 and draw(2) == 0: a else numbers(1);
  var at = draw(lent.len);
  match trial % ${KERNELS}: {
${calls}
  }
  println a, b, c, table, lent[at], total, cells.map(fn cell => (cell.v, cell.n)), pairs.map(fn pair => pair.x - pair.y);
  println grid.map(fn row => row.reduce(T(0), fn sum, x => sum * 3 + x));
}
`;

const PARAMETERS = [
  ...["T[] a", "T[] b", "U[] c", "T[][] grid", "Pair[] pairs", "Cell o", "Cell? maybe", "Source source"],
  ...["int lo", "int hi", "int k", "T s", "mut T m"],
];
const ARGUMENTS = "a, b, c, grid, pairs, cells[0], maybe, source, lo, hi, k, s, mut lent[at]";

type Choices = readonly (string | (() => string))[];

class KernelWriter {
  /** The counters of the loops that are open. */
  readonly #counters: string[] = [];
  /** A plain kernel keeps to what vectors can do. */
  readonly #isPlain: boolean;

  constructor(
    readonly rng: Rng,
    readonly isFloat: boolean,
  ) {
    this.#isPlain = rng.chance(0.45);
  }

  write(name: string): string {
    const loops = this.rng.several(1, this.rng.pick([1, 1, 2]), () => this.#loop(this.rng.chance(0.25) ? 2 : 1));
    const start = "T sum = s; T last = 1; int count; i64 wide;";
    return `@noinline fn ${name}(${PARAMETERS.join(", ")}) -> (T, T, int, i64) => {
  ${start}\n  ${loops.join("\n  ")}\n  return sum, last, count, wide;\n}\n`;
  }

  #any(plain: Choices, rest: Choices = []): string {
    const choice = this.rng.pick(this.#isPlain || rest.length === 0 || this.rng.chance(0.4) ? plain : rest);
    return typeof choice === "string" ? choice : choice();
  }

  #loop(depth: number): string {
    const outer = this.#counters.at(-1);
    const i = outer ? "j" : "i";
    const type = this.#any(["int", "int", "i64"], ["int", "u8", "i8", "u16", "u32", "u64"]);
    const from = `${type}(${this.#any(["lo", "lo", "2"], ["0", "1", "lo + k", outer ?? "lo"])})`;
    const to = `${type}(${this.#any(["hi", "hi", "a.len - 2"], ["a.len", "b.len - k", "5", "min(hi, 7)", outer ?? "hi"])})`;
    const step = this.#any(["1"], ["2", "3", `${type}((k & 3) + 1)`]);
    const head = this.#any(
      [
        `for ${i} in ${from}..${to}:`,
        `for ${i} in ${from}..${to}:`,
        `for ${type} ${i} = ${from}, ${i} < ${to}, ${i} += ${step}:`,
        `for ${type} ${i} = ${to} - 1, ${i} >= ${from}, ${i} -= ${step}:`,
      ],
      [
        `for ${i} in ${from}..=${to}:`,
        `for ${type} ${i} = ${from}, ${i} <= ${to}, ${i} += ${step}:`,
        `for ${type} ${i} = ${to}, ${i} > ${from}, ${i} -= ${step}:`,
        `for ${type} ${i} = ${from}, ${i} != ${to}, ${i}++:`,
        `for ${type} ${i} = ${from}, ${i} + 1 < ${to}, ${i} += ${step}:`,
        `for ${type} ${i} = ${from}, ${i} < ${to} and count < 9, ${i}++:`,
        `for ${type} ${i} = 1, ${i} < ${to}, ${i} *= 2:`,
        `for ${i}, _ in a:`,
      ],
    );
    this.#counters.push(i);
    const body = this.rng.several(depth > 1 ? 0 : 1, this.rng.pick([1, 2, 4]), () => this.#statement());
    if (depth > 1) body.splice(this.rng.between(0, body.length), 0, this.#loop(depth - 1));
    // Bounds may be far apart, or never meet. This access ends such a loop.
    if (!body[0].startsWith(`a[${i}]`)) body.unshift(`_ = ${this.rng.pick(["a", "b", "c"])}[${i}];`);
    this.#counters.pop();
    return `${head} { ${body.join(" ")} }`;
  }

  #index(): string {
    const own = this.#counters[this.#counters.length - 1];
    const i = `int(${this.rng.pick(this.#counters)})`;
    return this.#any(
      [own, own, own, own, `${own} + 1`, `${own} - 1`, `${own} + 2`, `${own} - 2`, `${i} + k`, i],
      [
        ...[`${i} - k`, `hi - ${i}`, `a.len - 1 - ${i}`, `${i} / 2`, `${i} >> 1`, `${i} & 7`, `${i} % a.len`, "k", "0"],
        ...[
          `(${i} * 3) % b.len`,
          `min(${i} + 4, hi)`,
          `${i} * k`,
          `${i} / 2 * 2 + 1`,
          "count",
          "o.n",
          `int(b[${own}]) & 7`,
        ],
      ],
    );
  }

  #place(): string {
    const at = this.#index();
    return this.#any(
      [`a[${at}]`, `a[${at}]`, `b[${at}]`, `b[${at}]`, `table[${at}]`, `o.row[${at}]`, `grid[lo][${at}]`],
      [() => `grid[${at}][${this.#index()}]`, `pairs[${at}].x`, `pairs[${at}].y`, "o.v", "total", "m", "last"],
    );
  }

  #term(depth: number): string {
    const i = this.rng.pick(this.#counters);
    const place = () => this.#place();
    if (depth === 0)
      return this.#any(
        [place, place, place, "s", "T(3)", `T(${i})`, () => `T(c[${this.#index()}])`],
        ["sum", "last", "m"],
      );
    const [x, y] = [this.#term(depth - 1), this.#term(this.rng.between(0, depth - 1))];
    const shift = this.rng.pick([1, 3, 7, 9, 31, "k"]);
    const ofType = this.isFloat
      ? [`(${x} / ${y})`]
      : [`(${x} ^ ${y})`, `(${x} & ${y})`, `(${x} >> ${shift})`, `(${x} << ${shift})`];
    return this.#any(
      [
        ...[
          `(${x} + ${y})`,
          `(${x} - ${y})`,
          `(${x} * ${y})`,
          `(-${x})`,
          `abs(${x})`,
          `min(${x}, ${y})`,
          `max(${x}, ${y})`,
        ],
        ...[...ofType, () => `(if ${this.#test()}: ${x} else ${y})`, `T(U(${x}))`, `T((i64(${x}) + i64(${y})) >> 1)`],
      ],
      [
        `(${x} / 7)`,
        `(${x} % 4)`,
        `(${x} / T(k))`,
        `T(int(${i}) * k / 3)`,
        `T((int(${i}) - lo) % 5)`,
        `T(u8(int(${i}) + 200))`,
      ],
    );
  }

  #test(): string {
    const relation = this.rng.pick(["<", "<=", ">", ">=", "==", "!="]);
    const i = `int(${this.rng.pick(this.#counters)})`;
    return this.#any(
      [() => `${this.#term(0)} ${relation} ${this.#term(0)}`],
      [
        `${i} ${relation} hi - 1`,
        `${i} + k ${relation} a.len`,
        `${i} - lo ${relation} 0`,
        `${i} % 3 == 0`,
        `k ${relation} 1`,
      ],
    );
  }

  #statement(): string {
    const own = this.#counters[this.#counters.length - 1];
    const term = () => this.#term(this.rng.between(0, 2));
    const fold = this.rng.pick(this.isFloat ? ["+", "*"] : ["+", "+", "-", "^", "|", "&", "*"]);
    return this.#any(
      [
        () => `a[${own}] = ${term()};`,
        () => `${this.#place()} = ${term()};`,
        () => `${this.#place()} ${fold}= ${term()};`,
        () => `c[${this.#index()}] = U(${term()});`,
        () => `sum ${fold}= ${term()};`,
        () => `sum = ${this.rng.pick(["min", "max"])}(sum, ${term()});`,
        () => `wide += i64(${term()});`,
        () => `if ${this.#test()}: count++;`,
        () => `last = ${term()};`,
      ],
      [
        () => `if ${this.#test()}: { ${this.#statement()} }`,
        () => `if ${this.#test()}: { ${this.#statement()} } else { ${this.#statement()} }`,
        () => `if ${this.#test()}: ${this.rng.pick(["break", "next", `return sum, last, int(${own}), wide`])};`,
        () => `a[${own}], b[${this.#index()}] = ${term()}, a[${own}];`,
        () => `if var cell = maybe: cell.v += ${term()};`,
        () => `if var cell = maybe: sum += cell.row[${this.#index()}];`,
        () =>
          `match source: { Plain(v): sum += v; Shared(cell): last = cell.v; Row(row): sum -= row[${this.#index()}]; _: {} }`,
        () =>
          `if ${this.#test()}: ${this.rng.pick(["a, b = b, a", "o.row = b", "o.n++", "table = a", "hi--", "k = 1", "c.pop()"])};`,
        () => `if ${this.#test()}: print ${own};`,
      ],
    );
  }
}

export function kernelProgram(seed: number): Subject {
  const rng = new Rng(seed);
  const [element, other] = [rng.pick(ELEMENTS), rng.pick(ELEMENTS)];
  const names = Array.from({ length: KERNELS }, (_, index) => `kernel${index}`);
  const kernels = names.map((name) => new KernelWriter(rng, element.startsWith("f")).write(name));
  const calls = names.map((name, index) => `    ${index}: println ${name}(${ARGUMENTS});`);
  const files = { [ENTRY]: harness(element, other, kernels.join(""), calls.join("\n")) };
  return { files, trials: TRIALS, mayBeRefused: false, modes: [UNOPTIMISED, OPTIMISED] };
}
