/** Runs a module of IR directly, as the oracle for its machine code. */
import { CELL_SIZE } from "../../src/ir/builder.js";
import { type Constant, evaluate } from "../../src/ir/evaluate.js";
import type { Block, Cell, Data, Func, Module, Value } from "../../src/ir/ir.js";
import { evaluatePacked } from "./vectors.js";

class Exit {}

/** What the program writes before it exits. */
export function interpret(module: Module): Buffer {
  const machine = new Machine(module);
  try {
    machine.call(module.entry as Func, [0n]);
  } catch (error) {
    if (!(error instanceof Exit)) throw error;
  }
  return Buffer.concat(machine.written);
}

class Machine {
  readonly written: Buffer[] = [];
  readonly #memory = Buffer.alloc(1 << 20);
  readonly #addresses = new Map<Func | Data, bigint>();
  #top = 0;

  constructor(readonly module: Module) {
    for (const [index, func] of module.functions.entries()) this.#addresses.set(func, BigInt(index));
    for (const data of module.data) {
      this.#addresses.set(data, BigInt(this.#top));
      for (const part of data.parts) {
        if (part.kind === "bytes") this.#memory.set(part.bytes, this.#top);
        this.#top += part.kind === "bytes" ? part.bytes.length : part.kind === "zeros" ? part.size : 8;
      }
    }
  }

  call(func: Func, params: Constant[]): Constant[] {
    const values: Constant[] = [];
    const read = ({ id }: Value) => values[id];
    const top = this.#top;
    let results: Constant[] = [];
    for (let block = func.blocks[0]; ; ) {
      for (const value of block.values) {
        const args = value.args.map(read);
        if (value.op === "param") values[value.id] = params[value.aux];
        else if (value.op === "result") values[value.id] = results[value.aux];
        else if (value.op === "call") results = this.call(value.aux, args);
        else if (value.op === "callIndirect")
          results = this.call(this.module.functions[Number(args[0])], args.slice(1));
        else if (value.op !== "phi") values[value.id] = this.#compute(value, args);
      }
      const controls = block.controls.map(read);
      if (block.exit === "return") {
        this.#top = top;
        return controls;
      }
      const next = successorOf(block, controls[0]);
      const phis = next.values.filter(({ op }) => op === "phi");
      const inputs = phis.map(({ args }) => read(args[next.predecessors.indexOf(block)]));
      for (const [index, phi] of phis.entries()) values[phi.id] = inputs[index];
      block = next;
    }
  }

  #compute(value: Value, args: Constant[]): Constant {
    const [a, b, c] = args.map(Number);
    switch (value.op) {
      case "const":
      case "fconst":
        return value.aux;
      case "address":
        return this.#addresses.get(value.aux) as bigint;
      case "slot":
        this.#top += value.aux;
        return BigInt(this.#top - value.aux);
      case "copy":
        return args[0];
      case "select":
        return args[a ? 1 : 2];
      case "load":
        return this.#load(value.aux.cell, a + value.aux.offset);
      case "store":
        return this.#store(value.aux.cell, a + value.aux.offset, args[1]);
      case "copyBytes":
        return this.#memory.copy(this.#memory, a, b, b + c);
      case "fillBytes":
        return this.#memory.fill(b & 255, a, a + c).length;
      case "check":
        return a ? 0 : this.call(value.aux, args.slice(1))[0];
      case "packed":
        return evaluatePacked(
          value.aux,
          [value, ...value.args].some(({ type }) => type === "v256") ? 256 : 128,
          args as bigint[],
        );
      case "keepAlive":
      case "prefetch":
        return 0;
      case "syscall":
        // Its number depends on the target, but `write` has three arguments and `exit` one.
        if (args.length < 4) throw new Exit();
        this.written.push(Buffer.from(this.#memory.subarray(c, c + Number(args[3]))));
        return args[3];
      default:
        return evaluate(value.op, value.type, value.args[0].type, args[0], args[1]) ?? Number.NaN;
    }
  }

  #load(cell: Cell, at: number): Constant {
    const memory = this.#memory;
    if (cell[0] === "v")
      return BigInt(
        `0x${Buffer.from(memory.subarray(at, at + CELL_SIZE[cell]))
          .reverse()
          .toString("hex")}`,
      );
    if (cell === "i64") return memory.readBigInt64LE(at);
    if (cell[0] === "f") return cell === "f32" ? memory.readFloatLE(at) : memory.readDoubleLE(at);
    return BigInt(memory[cell[0] === "u" ? "readUIntLE" : "readIntLE"](at, CELL_SIZE[cell]));
  }

  #store(cell: Cell, at: number, value: Constant): number {
    const memory = this.#memory;
    if (typeof value === "number")
      return cell === "f32" ? memory.writeFloatLE(value, at) : memory.writeDoubleLE(value, at);
    if (cell[0] === "v") {
      const words = BigUint64Array.of(value, value >> 64n, value >> 128n, value >> 192n);
      return Buffer.from(words.buffer).copy(memory, at, 0, CELL_SIZE[cell]);
    }
    if (cell === "i64") return memory.writeBigInt64LE(value, at);
    return memory.writeUIntLE(Number(BigInt.asUintN(8 * CELL_SIZE[cell], value)), at, CELL_SIZE[cell]);
  }
}

function successorOf({ exit, successors, cases }: Block, control: Constant): Block {
  if (exit === "switch") return successors.at(cases.indexOf(control as bigint)) as Block;
  return successors[exit === "branch" && control === 0n ? 1 : 0];
}
