/**
 * Random modules of IR that no optimiser has tidied: many values live at once, phis that permute them, nested loops with
 * several exits, switches, checks, and calls with more arguments and results than there are registers.
 */
import { Builder, CELL_SIZE, newFunction, scalarOf } from "../../src/ir/builder.js";
import { removeUnreachableBlocks } from "../../src/ir/cfg.js";
import {
  ANYWHERE,
  type Block,
  type Cell,
  type Data,
  type Func,
  type Module,
  type PlainOp,
  type Scalar,
  type Value,
  type VectorType,
} from "../../src/ir/ir.js";
import { PACKED_OPS, type PackedOp, packedOp, packedSignature, partsOf, widestVector } from "../../src/ir/packed.js";
import { SIGNATURES } from "../../src/ir/signatures.js";
import { DEFAULT_TARGET, type Target, type TargetName } from "../../src/target.js";
import { Rng } from "../random/rng.js";

const SCALARS: Scalar[] = ["i32", "i32", "i64", "i64", "f32", "f64"];
const CELLS: Cell[] = ["i8", "u8", "i16", "u16", "i32", "i32", "i64", "i64", "f32", "f64"];
const COMPARISONS = "eq ne slt sle ult ule feq fne flt fle".split(" ") as PlainOp[];
const OPERATIONS =
  `add add add add sub sub mul and or xor sdiv udiv srem urem smulh umulh fadd fadd fsub fmul fdiv shl shl sar shr
  rotl neg not ctz clz popcnt bswap fneg fabs fsqrt sext8 zext8 sext16 zext16 sext zext zext trunc itof ftoi fconvert bitcast select select
  select`.split(/\s+/) as PlainOp[];
const INTEGERS = [
  0,
  0,
  1,
  1,
  2,
  3,
  4,
  5,
  8,
  9,
  31,
  32,
  127,
  128,
  255,
  4095,
  4096,
  65535,
  0x00ff00ff,
  -4096,
  -1,
  -128,
  2 ** 31 - 1,
  2 ** 31,
  2 ** 32 - 1,
  2 ** 63,
];
const FLOATS = [0, -0, 1, -1.5, 2, 0.1, 1e10, 3e38];
const AREA = 264;
/** Of a slot that only pushes the others out of an instruction's reach. */
const PADDINGS = [200, 2000, 5000, 40_000];
const EXIT_AND_WRITE: Record<TargetName, [number, number]> = {
  "x64-linux": [60, 1],
  "arm64-linux": [93, 64],
  wasm: [0, 0],
};

const access = (cell: Cell, offset = 0) => ({ cell, offset, region: ANYWHERE });

/** The program writes its memory, into which every function has mixed its variables. */
export function randomModule(seed: number, target: Target = DEFAULT_TARGET): Module {
  const rng = new Rng(seed);
  const memory: Data = {
    kind: "data",
    name: "memory",
    align: 16,
    isWritable: true,
    parts: [{ kind: "zeros", size: AREA + 8 }],
  };
  const types = (limit: number) => Array.from({ length: rng.between(0, limit) }, () => rng.pick(SCALARS));
  const finish = newFunction("finish", types(rng.pick([2, 9])), []);
  finish.noReturn = true;
  new Writer(target, rng, finish, memory, finish, []).writeFinish();
  const callees: Func[] = [];
  for (let count = rng.between(1, 5); count > 0; count--) {
    const func = newFunction(`f${count}`, types(rng.pick([3, 6, 30])), types(rng.pick([1, 2, 24])));
    func.isCold = rng.chance(1 / 5);
    new Writer(target, rng, func, memory, finish, callees).writeFunction();
    callees.push(func);
  }
  const entry = newFunction("entry", ["i64"], []);
  new Writer(target, rng, entry, memory, finish, callees).writeEntry();
  const functions = [entry, finish, ...callees];
  for (const func of functions) removeUnreachableBlocks(func);
  return { target, functions, data: [memory], entry, callTable: undefined };
}

/** A block that several paths lead to, with the variables as each leaves them. */
interface Meeting {
  readonly block: Block;
  readonly arrivals: Value[][];
}

class Writer {
  readonly #out: Builder;
  readonly #loops: { readonly next: Meeting; readonly done: Meeting }[] = [];
  #variables: Value[] = [];
  #vectors: Value[] = [];
  #vectorType: VectorType = "v128";
  #slot: Value | undefined;
  #callsLeft = 4;

  constructor(
    readonly target: Target,
    readonly rng: Rng,
    readonly func: Func,
    readonly memory: Data,
    readonly finish: Func,
    readonly callees: readonly Func[],
  ) {
    this.#out = new Builder(func);
  }

  writeFinish(): void {
    const out = this.#out;
    this.#mix(out.params);
    const [exit, write] = EXIT_AND_WRITE[this.target.name];
    out.op("syscall", "i64", this.#long(write), this.#long(1), out.address(this.memory), this.#long(AREA + 8));
    out.op("syscall", "i64", this.#long(exit), this.#long(0));
    out.unreachable();
  }

  writeEntry(): void {
    for (const callee of [...this.callees, ...this.callees, this.finish]) {
      const args = callee.params.map((type) => this.#constant(type));
      const results = this.#out.call(callee, args);
      if (!callee.noReturn) this.#mix(results);
    }
  }

  writeFunction(): void {
    const { rng } = this;
    const out = this.#out;
    if (rng.chance(1 / 4)) {
      if (rng.chance(1 / 2)) out.slot(rng.pick(PADDINGS));
      this.#slot = out.slot(AREA);
      out.op("fillBytes", "void", this.#slot, out.integer("i32", 7), this.#long(AREA));
    }
    this.#variables = [...out.params, this.#constant("i32")];
    const extra = Array.from({ length: rng.between(0, rng.pick([2, 10, 24, 50])) }, () => rng.pick(SCALARS));
    for (const type of [...new Set(SCALARS), ...extra]) {
      this.#variables.push(rng.chance(1 / 3) ? this.#constant(type) : this.#load(type));
    }
    this.#statements(3, rng.between(2, 15));
    this.#return();
    out.finish();
  }

  #long(number: number): Value {
    return this.#out.integer("i64", number);
  }

  #constant(type: Scalar): Value {
    if (type === "f32" || type === "f64") return this.#out.float(type, this.rng.pick(FLOATS));
    return this.#out.integer(type, this.rng.chance(1 / 4) ? this.rng.bits64() : this.rng.pick(INTEGERS));
  }

  /** The bits of a NaN differ between the processor and the oracle. */
  #withoutNaN(value: Value): Value {
    const out = this.#out;
    if (value.type[0] !== "f") return value;
    return out.op("select", value.type, out.op("feq", "i32", value, value), value, out.zero(value.type as Scalar));
  }

  #mix(values: readonly Value[]): void {
    const out = this.#out;
    let hash = out.load(out.address(this.memory), access("i64", AREA));
    for (const value of values) {
      const bits =
        value.type[0] === "f" ? out.op("bitcast", `i${value.type.slice(1)}` as Scalar, this.#withoutNaN(value)) : value;
      const wide = bits.type === "i32" ? out.op(this.rng.pick(["zext", "sext"]), "i64", bits) : bits;
      hash = out.op("add", "i64", out.op("mul", "i64", hash, this.#long(31)), wide);
    }
    out.store(out.address(this.memory), access("i64", AREA), hash);
  }

  #address(): Value {
    const { rng } = this;
    const out = this.#out;
    const base = this.#slot !== undefined && rng.chance(1 / 2) ? this.#slot : out.address(this.memory);
    if (rng.chance(1 / 3)) return base;
    const low = out.op("zext", "i64", out.op("and", "i32", this.#variable("i32"), out.integer("i32", 7)));
    const index = rng.chance(1 / 2) ? low : out.op("add", "i64", low, this.#long(rng.between(0, 3)));
    return out.op("offset", "i64", base, out.op("shl", "i64", index, out.integer("i32", rng.between(0, 4))));
  }

  #load(type: Scalar): Value {
    const cell = this.rng.pick(CELLS.filter((each) => scalarOf(each) === type));
    return this.#out.load(this.#address(), access(cell, this.rng.between(0, 7) * CELL_SIZE[cell]));
  }

  #variable(type: Scalar): Value {
    return this.rng.pick(this.#variables.filter((value) => value.type === type));
  }

  #assign(value: Value): void {
    const places = [...this.#variables.keys()].filter((index) => this.#variables[index].type === value.type);
    this.#variables[this.rng.pick(places)] = value;
  }

  #truth(depth: number): Value {
    const op = this.rng.pick(COMPARISONS);
    const [type] = this.rng.pick(SIGNATURES[op]) as Scalar[];
    const truth = this.#out.op(op, "i32", this.#expression(type, depth), this.#expression(type, depth));
    if (this.rng.chance(5 / 6)) return truth;
    const other = this.rng.chance(1 / 2) ? this.#out.integer("i32", 1) : this.#truth(0);
    return this.#out.op(this.rng.pick(["xor", "and", "or"]), "i32", truth, other);
  }

  #expression(type: Scalar, depth: number): Value {
    const { rng } = this;
    const out = this.#out;
    if (depth <= 0 || rng.chance(1 / 4)) {
      const kind = rng.between(0, 7);
      return kind < 2 ? this.#constant(type) : kind === 2 ? this.#load(type) : this.#variable(type);
    }
    if (type === "i32" && rng.chance(1 / 12)) return this.#truth(depth - 1);
    const op = rng.pick(OPERATIONS.filter((each) => SIGNATURES[each].some((types) => types.at(-1) === type)));
    const types = rng.pick(SIGNATURES[op].filter((each) => each.at(-1) === type)).slice(0, -1) as Scalar[];
    const args = types.map((each) => this.#expression(each, depth - 1));
    if (op === "select" && rng.chance(1 / 3))
      args[0] = out.op(
        type[0] === "f" ? "flt" : "slt",
        "i32",
        ...rng.pick([
          [args[1], args[2]],
          [args[2], args[1]],
        ]),
      );
    else if (op === "select") args[0] = this.#truth(depth - 1);
    else if (op === "bitcast") args[0] = this.#withoutNaN(args[0]);
    else if (/div$|rem$|^c[lt]z/.test(op) && op !== "fdiv")
      args.push(out.op("or", type, args.pop() as Value, out.integer(type as "i32", 1)));
    return out.op(op === "ftoi" && this.target.hasSaturatingConversion ? "ftoisat" : op, type, ...args);
  }

  #packed(op: PackedOp, ...args: Value[]): Value {
    return this.#out.add("packed", packedSignature(op, this.#vectorType).at(-1), args, op);
  }

  /** A lane that arithmetic makes a NaN is cleared, since its bits are not fixed. */
  #vector(depth: number): Value {
    const { rng } = this;
    const out = this.#out;
    const own = this.#vectorType;
    const op = rng.pick(PACKED_OPS.filter((each) => packedOp(this.target.cpu, ...partsOf(each))));
    const [family, width] = partsOf(op);
    const types = packedSignature(op, own);
    if (depth <= 0 || types.at(-1) !== own || types[0] !== own) {
      if (this.#vectors.length > 0 && rng.chance(1 / 3)) return rng.pick(this.#vectors);
      if (rng.chance(1 / 2)) return out.load(this.#address(), access(own, rng.between(0, 20)));
      if (rng.chance(1 / 2)) return this.#packed("splat", this.#expression("i64", 0));
      const words = packedSignature("constant", own).slice(1);
      return this.#packed("constant", ...words.map(() => out.integer("i64", rng.pick(INTEGERS))));
    }
    const args = types.slice(0, -1).map((type) => {
      if (type === own) return this.#vector(depth - 1);
      const last = out.integer("i32", width - 1);
      return rng.chance(1 / 2)
        ? out.integer("i32", rng.between(0, width - 1))
        : out.op("and", "i32", this.#expression("i32", 0), last);
    });
    if (family === "blend") args[0] = this.#packed("slt8", args[0], args[1]);
    if (family === "lookup")
      args[1] = this.#packed("and", args[1], this.#packed("splat", out.integer("i64", 0x0f0f0f0f0f0f0f0fn)));
    const result = this.#packed(op, ...args);
    if (!/^(f(add|sub|mul|div|sqrt|min|max)|promote|demote)/.test(op)) return result;
    const resultWidth = family === "demote" ? 32 : family.startsWith("promote") ? 64 : width;
    return this.#packed("and", result, this.#packed(`feq${resultWidth}` as PackedOp, result, result));
  }

  /** Some vectors live across a call, or across the other vectors. */
  #vectorWork(): void {
    const { rng } = this;
    const out = this.#out;
    this.#vectorType = rng.pick(["v128", widestVector(this.target.cpu)]);
    for (let count = rng.pick([1, 3, 30]); count > 0; count--) this.#vectors.push(this.#vector(rng.between(0, 2)));
    if (rng.chance(1 / 2)) for (const result of this.#call()) this.#assign(result);
    const all = this.#vectors.reduce((sum, each) => this.#packed("add8", sum, each));
    this.#vectors = [];
    out.store(this.#address(), access(this.#vectorType, rng.between(0, 20)), all);
    const halves = all.type === "v128" ? [all] : [this.#packed("lowHalf", all), this.#packed("highHalf", all)];
    if (halves.length > 1) out.store(this.#address(), access("v256", 0), this.#packed("join", halves[1], halves[0]));
    this.#vectorType = "v128";
    for (const half of halves) {
      const swapped = this.#packed("swapWords", half);
      const signs = this.#packed("byteMask", this.#packed("slt8", half, swapped));
      this.#mix([this.#packed("lowWord", half), this.#packed("lowWord", swapped), signs]);
    }
  }

  #statements(depth: number, count = this.rng.between(0, 4)): void {
    for (let left = count; left > 0 && this.#out.isReachable; left--) this.#statement(depth);
  }

  #statement(depth: number): void {
    const { rng } = this;
    const kind = rng.between(0, depth > 0 ? 18 : 12);
    if (kind === 0 && rng.chance(1 / 2)) this.#vectorWork();
    else if (kind < 7) this.#assign(this.#expression(rng.pick(SCALARS), rng.between(0, 3)));
    else if (kind < 9) this.#store();
    else if (kind < 11) for (const result of this.#call()) this.#assign(result);
    else if (kind < 12) this.#check();
    else if (kind < 13 && rng.chance(1 / 2)) this.#permute();
    else if (kind < 13) this.#choose();
    else if (kind < 16) this.#branch(depth - 1);
    else if (kind < 17) this.#switch(depth - 1);
    else this.#loop(depth - 1);
  }

  #permute(): void {
    const type = this.rng.pick(SCALARS);
    const others = this.#variables.filter((value) => value.type === type);
    this.#variables = this.#variables.map((value) => (value.type === type ? (others.pop() as Value) : value));
  }

  #choose(): void {
    const truth = this.#truth(1);
    for (const type of this.rng.several(1, 4, () => this.rng.pick(SCALARS))) {
      this.#assign(this.#out.op("select", type, truth, this.#expression(type, 0), this.#variable(type)));
    }
  }

  #store(): void {
    const { rng } = this;
    const out = this.#out;
    const place = access(rng.pick(CELLS), rng.between(0, 7) * 8);
    const type = scalarOf(place.cell);
    const address = this.#address();
    if (rng.chance(1 / 8)) {
      const limited = () => out.op("and", "i64", this.#variable("i64"), this.#long(63));
      const length = rng.chance(1 / 2) ? this.#long(rng.between(0, 90)) : limited();
      if (rng.chance(1 / 2)) out.op("fillBytes", "void", address, out.integer("i32", rng.between(0, 1)), length);
      else
        out.op(
          "copyBytes",
          "void",
          address,
          out.op("offset", "i64", address, this.#long(1 + place.offset / 8)),
          length,
        );
      return;
    }
    let value = this.#expression(type, 1);
    if (type[0] === "i" && rng.chance(1 / 2))
      value = out.op(rng.pick(["add", "sub", "xor"]), type, out.load(address, place), value);
    out.store(address, place, this.#withoutNaN(value));
  }

  #call(callee = this.callees.length > 0 ? this.rng.pick(this.callees) : undefined): Value[] {
    const out = this.#out;
    // Calls within loops within calls would multiply the time that the oracle takes.
    if (callee === undefined || this.#loops.length > 1 || this.#callsLeft-- <= 0) return [];
    const args = callee.params.map((type) => this.#expression(type, this.rng.between(0, 1)));
    return this.rng.chance(3 / 4)
      ? out.call(callee, args)
      : out.callIndirect(out.address(callee), args, callee.results);
  }

  #check(): void {
    if (this.rng.chance(1 / 4)) this.#out.op(this.rng.pick(["keepAlive", "prefetch"]), "void", this.#variable("i64"));
    const out = this.#out;
    const low = out.op("and", "i32", this.#variable("i32"), out.integer("i32", 255));
    const length = this.#load("i32");
    const args = this.finish.params.map((type) => this.#expression(type, this.rng.between(0, 1)));
    if (args[0]?.type === "i32") args[0] = length;
    out.check(out.op("ne", "i32", out.op("add", "i32", low, out.integer("i32", 3)), length), this.finish, args);
  }

  #return(): void {
    const { rng, func } = this;
    if (!this.#out.isReachable) return;
    if (rng.chance(2 / 3)) this.#mix(this.#variables);
    const tail = this.callees.find(({ results }) => results.join() === func.results.join());
    const passed = tail === undefined ? [] : this.#call(tail);
    this.#out.return(func.results.map((type, index) => passed[index] ?? this.#expression(type, 1)));
  }

  #meeting(): Meeting {
    return { block: this.#out.newBlock(), arrivals: [] };
  }

  #arrive(meeting: Meeting): Block {
    if (this.#out.isReachable) meeting.arrivals.push(this.#variables.slice());
    return meeting.block;
  }

  #enter({ block, arrivals }: Meeting): void {
    this.#out.enter(block);
    if (arrivals.length === 0) return;
    this.#variables = arrivals[0].map((first, index) => {
      const inputs = arrivals.map((variables) => variables[index]);
      return inputs.every((input) => input === first) ? first : this.#out.op("phi", first.type, ...inputs);
    });
  }

  /** Writes the arms of a branch or switch. One of them may be an edge straight to where they meet. */
  #arms(count: number, depth: number, leave: (targets: Block[]) => void): void {
    const { rng } = this;
    const out = this.#out;
    const join = this.#meeting();
    const empty = rng.between(0, count);
    const arms = Array.from({ length: count }, (_, index) => (index === empty ? join : this.#meeting()));
    leave(arms.map((arm) => this.#arrive(arm)));
    for (const arm of arms.filter((each) => each !== join)) {
      this.#enter(arm);
      this.#statements(depth);
      const way = rng.between(0, 11);
      const loop = this.#loops.at(-1 - (rng.chance(1 / 4) ? 1 : 0));
      if (way === 0) this.#return();
      else out.jump(this.#arrive(loop === undefined || way > 2 ? join : way === 1 ? loop.next : loop.done));
    }
    this.#enter(join);
  }

  #branch(depth: number): void {
    const truth = this.#truth(1);
    this.#arms(2, depth, ([yes, no]) => this.#out.branch(truth, yes, no));
  }

  #switch(depth: number): void {
    const { rng } = this;
    const out = this.#out;
    const type = rng.pick(["i32", "i64"] as const);
    const [low, stride] = [rng.pick([0, 0, -3, 2 ** 31 - 2]), rng.pick([1, 1, 2, 1000])];
    const cases = Array.from(
      { length: rng.between(1, 8) },
      (_, index) => out.integer(type, low + index * stride).aux as bigint,
    );
    const choice = out.op("and", type, this.#variable(type), out.integer(type, 7));
    const subject = out.op("add", type, out.op("mul", type, choice, out.integer(type, stride)), out.integer(type, low));
    this.#arms(cases.length + 1, depth - 1, (targets) => out.switch(subject, cases, targets));
  }

  #loop(depth: number): void {
    const { rng } = this;
    const out = this.#out;
    const [header, body] = [out.newBlock(), out.newBlock()];
    const [next, done] = [this.#meeting(), this.#meeting()];
    const [start, one] = [out.integer("i32", rng.between(1, 3)), out.integer("i32", 1)];
    const testsFirst = rng.chance(1 / 2);
    out.jump(header);
    out.enter(header);
    // Each variable has a phi, and most of those are needless.
    const phis = this.#variables.map((value) => out.op("phi", value.type, value));
    const counter = out.op("phi", "i32", start);
    const initial = this.#variables;
    const isCarried = phis.map(() => rng.chance(1 / 3));
    this.#variables = phis.map((phi, index) => (isCarried[index] || rng.chance(1 / 8) ? phi : initial[index]));
    if (testsFirst) {
      out.branch(out.op("ne", "i32", counter, out.zero("i32")), body, this.#arrive(done));
      out.enter(body);
    }
    this.#loops.push({ next, done });
    this.#statements(depth, rng.between(1, 8));
    this.#loops.pop();
    out.jump(this.#arrive(next));
    this.#enter(next);
    if (out.isReachable) {
      const left = out.op("sub", "i32", counter, one);
      counter.args.push(left);
      for (const [index, phi] of phis.entries()) phi.args.push(isCarried[index] ? this.#variables[index] : phi);
      if (testsFirst) out.jump(header);
      else out.branch(out.op("ne", "i32", left, out.zero("i32")), header, this.#arrive(done));
    }
    this.#enter(done);
  }
}
