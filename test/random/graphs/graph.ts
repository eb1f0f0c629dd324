/**
 * Random graphs of tasks, and the numbers that must come out of them. Every stage reads its streams to their end, so a
 * graph cannot be deadlocked, and only the order in a stream can depend on the scheduling.
 */
import { readFileSync } from "node:fs";
import { packagePath } from "../../../src/package.js";
import { Rng } from "../rng.js";
import { randomMessage } from "./messages.js";

/** Graphs with neighbouring numbers share their types of message, and so can share a program. */
export const BATCH = 250;

const KINDS = 3;
const MODULUS = 10_007;
const LONGEST_STREAM = 40;

export interface Graph {
  readonly seed: number;
  readonly code: string;
  /** What the program prints for it. */
  readonly line: string;
  /** The messages of the panics that are sure to happen. */
  readonly panics: readonly string[];
}

interface Stream {
  readonly name: string;
  readonly kind: number;
  readonly numbers: readonly number[];
  readonly isOrdered: boolean;
}

const changed = (n: number, step: number): number => (n * 3 + step) % MODULUS;

class Plan {
  readonly statements: string[] = [];
  readonly panics: string[] = [];
  /** The streams that no stage reads yet. */
  open: Stream[] = [];

  constructor(
    readonly seed: number,
    readonly rng: Rng,
  ) {}

  capacity(): number {
    return this.rng.pick([0, 0, 0, 1, 1, 2, 3, 7, 100]);
  }

  /** Declares a stream, and gives its name. */
  add({ kind, numbers, isOrdered }: Omit<Stream, "name">): string {
    const name = `s${this.statements.length}`;
    const limit = this.rng.weighted(["none", "1", "0"], (each) => ({ none: 20, 1: 4, 0: 1 })[each] ?? 0);
    this.statements.push(`var ${name} = stream(kind${kind}, ${this.capacity()}, ${limit});`);
    this.open.push({ name, kind, numbers, isOrdered });
    return name;
  }

  call(stage: string, ...args: (string | number | boolean)[]): void {
    this.statements.push(`${stage}(${args.join(", ")});`);
  }

  /** A stage with one stream in and one out. */
  pipe(stage: string, from: Stream, changes: Partial<Stream>, ...args: (string | number)[]): void {
    this.call(stage, from.name, this.add({ ...from, ...changes }), ...args);
  }

  source(kind: number): void {
    const [first, count] = [this.rng.between(0, 9000), this.rng.pick([0, 1, 2, 3, 5, 8, 13, 30])];
    const numbers = Array.from({ length: count }, (_, index) => first + index);
    this.call("source", this.add({ kind, numbers, isOrdered: true }), first, count);
  }
}

/** Each is named for its function in stages.ul, and reads the stream that it is given. */
export const STAGES: Readonly<Record<string, (plan: Plan, from: Stream, rng: Rng) => void>> = {
  relay(plan, from, rng) {
    const [workers, step] = [rng.pick([1, 1, 2, 3, 6]), rng.between(0, 99)];
    const numbers = from.numbers.map((n) => changed(n, step));
    plan.pipe("relay", from, { numbers, isOrdered: from.isOrdered && workers === 1 }, workers, step);
  },
  recode(plan, from) {
    plan.pipe("recode", from, { kind: (from.kind + 1) % KINDS });
  },
  merge(plan, from, rng) {
    if (rng.chance(0.5)) plan.source(from.kind);
    const all = [from, ...plan.open.filter(({ kind }) => kind === from.kind)];
    plan.open = plan.open.filter((stream) => !all.includes(stream));
    const numbers = all.flatMap((stream) => stream.numbers);
    const to = plan.add({ ...from, numbers, isOrdered: from.isOrdered && all.length === 1 });
    plan.call("merge", `[${all.map(({ name }) => name).join(", ")}]`, to);
  },
  tee(plan, from, rng) {
    plan.call("tee", from.name, `[${rng.several(2, 3, () => plan.add(from)).join(", ")}]`);
  },
  nest(plan, from, rng) {
    const steps = rng.several(1, 3, (index) => index + 1).reverse();
    plan.pipe("nest", from, { numbers: from.numbers.map((n) => steps.reduce(changed, n)) }, steps.length);
  },
  share(plan, from, rng) {
    const waiters = rng.between(2, 3);
    const numbers = from.numbers.flatMap((n) => Array<number>(waiters).fill(changed(n, 0)));
    plan.pipe("share", from, { numbers }, waiters);
  },
  stumble(plan, from, rng) {
    const period = rng.between(2, 5);
    plan.panics.push(...from.numbers.filter((n) => n % period === 0).map((n) => `planned ${n}`));
    const numbers = from.numbers.map((n) => n + ([1, 2][n % period] ?? 0));
    plan.pipe("stumble", from, { numbers }, period);
  },
  spool(plan, from) {
    plan.pipe("spool", from, {}, `"spool_${plan.seed}_${from.name}"`);
  },
  serve(plan, from, rng) {
    plan.pipe("serve", from, { numbers: from.numbers.map((n) => changed(n, 1)) }, rng.between(1, 3), plan.capacity());
  },
  parallel(plan, from, rng) {
    const step = rng.between(0, 99);
    plan.pipe("parallel", from, { numbers: from.numbers.map((n) => changed(n, step)) }, step);
  },
  interrupt(plan, from, rng) {
    plan.pipe("interrupt", from, { isOrdered: false }, plan.capacity(), rng.between(0, from.numbers.length));
  },
};

export function randomGraph(seed: number): Graph {
  const rng = new Rng(seed);
  const plan = new Plan(seed, rng);
  rng.several(1, 2, () => plan.source(rng.between(0, KINDS - 1)));
  for (let left = rng.between(1, 7); left > 0; left--) {
    const from = rng.pickRecent(plan.open);
    if (from.numbers.length > LONGEST_STREAM) continue;
    plan.open = plan.open.filter((stream) => stream !== from);
    rng.pick([STAGES.relay, STAGES.merge, ...Object.values(STAGES)])(plan, from, rng);
  }
  const results = plan.open.map(({ name, numbers, isOrdered }) => {
    plan.call("sink", name, isOrdered);
    return `[${(isOrdered ? numbers : numbers.toSorted((a, b) => a - b)).join(", ")}]`;
  });
  const code = `fn graph${seed} => {\n  ${plan.statements.join("\n  ")}\n}`;
  return { seed, code, line: `${seed} [${results.join(", ")}]`, panics: plan.panics };
}

/** A program that runs those of the graphs whose numbers are on its input. They must be of one batch. */
export function programOf(graphs: readonly Graph[]): string {
  const rng = new Rng(-1 - Math.floor(graphs[0].seed / BATCH));
  const declarations: string[] = [];
  const kinds = Array.from({ length: KINDS }, (_, index) => {
    const { make, read } = randomMessage(rng, rng.between(index, index + 1), declarations);
    return `var kind${index} = Kind(${make}, ${read});`;
  });
  const table = graphs.map(({ seed }) => `${seed}: graph${seed}`).join(", ");
  const stages = readFileSync(packagePath("test/random/graphs/stages.ul"), "utf8");
  return [stages, ...declarations, ...kinds, ...graphs.map(({ code }) => code), `try run_graphs([${table}]);\n`].join(
    "\n",
  );
}
