/** The state of instruction selection in one function: which values are wanted in registers, and the steps so far. */
import { isVector } from "../../ir/builder.js";
import { table } from "../../ir/cfg.js";
import type { Op, Type, Value, ValueOf } from "../../ir/ir.js";
import type { Span } from "../../source/file.js";
import { present } from "../../source/invariant.js";
import { fitsInt32, immediate, memoryAt, memoryOf, WORD } from "../code.js";
import { bankFor, type Convention, signatureOf, signatureOfFunction } from "../convention.js";
import { type Graph, loopContains, type MachineBlock } from "../graph.js";
import type { Instruction, Memory, Size } from "../instruction.js";
import type { ProgramContext } from "../program.js";
import { add, addAll, copyOf, NO_REGISTERS, type RegisterSet } from "../registers.js";
import { type Constraints, type Rematerialisation, type Source, type Step, Virtual } from "../steps.js";

/** The operations that are selected alike on every machine, or by a part of the selector of their own. */
const NOT_COMPUTATIONS = [
  "const",
  "fconst",
  "address",
  "taskAddress",
  "slot",
  "param",
  "result",
  "phi",
  "select",
  "copy",
  "trunc",
  "store",
  "call",
  "callIndirect",
  "check",
  "keepAlive",
  "prefetch",
  "syscall",
  "callForeign",
  "copyBytes",
  "fillBytes",
  "switchStack",
  "syscallOnStack",
  "cloneThread",
  "swapTaskData",
  "atomic",
  "flushedStack",
  "framePointer",
] as const satisfies readonly Op[];

/** A value that only computes a result from its operands or from memory. */
export type Computation = Value & { readonly op: Exclude<Op, (typeof NOT_COMPUTATIONS)[number]> };

const IS_NOT_COMPUTATION: ReadonlySet<Op> = new Set(NOT_COMPUTATIONS);

export function isComputation(value: Value): value is Computation {
  return !IS_NOT_COMPUTATION.has(value.op);
}

/** More arguments or results than this may not fit in registers. */
const SURELY_IN_REGISTERS = 6;
export const NONE: readonly never[] = [];

export function sizeOf(type: Type): 4 | 8 {
  return type === "i32" || type === "f32" ? 4 : 8;
}

/** The value of an integer constant that an instruction can hold. */
export function smallConstant(value: Value): number | undefined {
  if (value.op !== "const") return undefined;
  const number = Number(value.aux);
  return fitsInt32(number) ? number | 0 : undefined;
}

export class Selection<StepOp extends string = string> {
  block: MachineBlock;
  origin: Span | undefined = undefined;
  /** The steps of the block so far. */
  steps: Step<StepOp>[] = [];
  /** Two places have the same epoch if they are in one block and nothing between them writes memory. */
  epoch = 0;
  /** Whether the function has a `v256`. A call keeps only the low halves of such registers. */
  hasWideVectors = false;
  /** By value id. */
  readonly #epochs: number[];
  readonly #exitEpochs: number[];
  readonly #useCounts: number[];
  readonly #virtuals: (Virtual | undefined)[];
  /** The `i32` phis that keep the upper half of their registers zero, because they are extended. */
  readonly #cleanPhis = new Set<Value>();
  /** Maps each half of a product to the other, where a `mul` directly follows the `umulh` of the same operands. */
  readonly otherHalves = new Map<Value, Value>();

  constructor(
    readonly graph: Graph,
    readonly program: ProgramContext,
  ) {
    const { valueCount } = graph.func;
    this.block = graph.blocks[0];
    this.#epochs = table(valueCount, 0);
    this.#exitEpochs = table(graph.blocks.length, 0);
    this.#useCounts = table(valueCount, 0);
    this.#virtuals = table<Virtual | undefined>(valueCount, undefined);
    this.#survey();
  }

  #survey(): void {
    const { frame } = this.graph;
    const slots: Value[] = [];
    let epoch = 0;
    for (const block of this.graph.blocks) {
      let high: Value | undefined;
      for (const value of block.source.values) {
        if (high !== undefined && value.op === "mul" && haveSameOperands(high, value)) {
          this.otherHalves.set(high, value).set(value, high);
        }
        high = value.op === "umulh" ? value : undefined;
        for (const operand of value.args) this.#useCounts[operand.id]++;
        this.#epochs[value.id] = epoch;
        if (value.type === "v256") this.hasWideVectors = true;
        switch (value.op) {
          case "call":
          case "callIndirect":
          case "check":
            frame.size = Math.max(frame.size, stackWordsOf(this.program.convention, value) * WORD);
            if (value.op !== "check") epoch++;
            break;
          case "store":
          case "copyBytes":
          case "fillBytes":
          case "syscall":
          case "callForeign":
          case "cloneThread":
          case "swapTaskData":
          case "atomic":
            epoch++;
            break;
          case "slot":
            slots.push(value);
            break;
          case "flushedStack":
            frame.isExposed = true;
            break;
          case "zext":
            if (value.args[0].op === "phi") this.#cleanPhis.add(value.args[0]);
            break;
        }
      }
      for (const operand of block.results ?? block.source.controls) this.#useCounts[operand.id]++;
      this.#exitEpochs[block.index] = epoch++;
    }
    for (const slot of slots) if (slot.op === "slot") frame.slots.set(slot, frame.reserve(slot.aux));
    frame.isExposed ||= slots.length > 0;
    for (const phi of this.#cleanPhis) for (const input of phi.args) if (input.op === "phi") this.#cleanPhis.add(input);
  }

  moveToExit(block: MachineBlock): void {
    this.block = block;
    this.origin = block.origin;
    this.epoch = this.#exitEpochs[block.index];
  }

  moveTo(value: Value): void {
    this.origin = value.origin;
    this.epoch = this.#epochs[value.id];
  }

  offsetOf(slot: Value): number {
    return present(this.graph.frame.slots.get(slot), "the offset of a slot");
  }

  /** The place so many bytes into this thread's task data. */
  taskDataAt(offset: number): Memory {
    return memoryAt(this.program.convention.taskData, offset);
  }

  hasOneUse(value: Value): boolean {
    return this.#useCounts[value.id] === 1;
  }

  /** Whether the value is a load that can be done here, by each of its `users`. */
  canMoveLoadHere(value: Value, users = 1): boolean {
    return value.op === "load" && this.#useCounts[value.id] === users && this.#epochs[value.id] === this.epoch;
  }

  /** Notes that one user of the value makes it again for itself. */
  dropUse(value: Value): void {
    this.#useCounts[value.id]--;
  }

  /** Whether computing the value here would not bring it back into a loop, or stretch its operands out of one. */
  isInThisLoop(value: Value): boolean {
    return this.graph.blockOf[value.block.id].loop === this.block.loop;
  }

  /** Whether the value is computed in this loop or in one around it. */
  isAround(value: Value): boolean {
    const { loop } = this.graph.blockOf[value.block.id];
    return loop === undefined || loopContains(loop, this.block);
  }

  /**
   * Whether a user may do the value's work within its own instruction. One that is computed anyway is better read from
   * its register, which lets its operands die. `foldsShared` is for folding that costs the user nothing.
   */
  canFold(value: Value, foldsShared = false): boolean {
    if (this.wanted(value) !== undefined || !this.isInThisLoop(value)) return false;
    return foldsShared || this.hasOneUse(value);
  }

  /** The same for an operation with a constant. Free folding trades one live value for another, so it may enter a loop. */
  canFoldConstant(value: Value, foldsShared: boolean): boolean {
    return foldsShared ? this.wanted(value) === undefined && this.isAround(value) : this.canFold(value);
  }

  /** The value's register, if a step has asked for it. */
  wanted(value: Value): Virtual | undefined {
    return this.#virtuals[value.id];
  }

  /** Asks for a value in a register. The upper half of an `i32`'s may hold anything. */
  register(value: Value): Virtual {
    let source = value;
    while (source.op === "trunc" || source.op === "copy" || (source.op === "zext" && this.isClean(source.args[0]))) {
      source = source.args[0];
    }
    this.#virtuals[source.id] ??= this.temporary(source.type, this.#rematFor(source));
    return this.#virtuals[source.id] ?? this.temporary(source.type);
  }

  /** Asks for what a phi receives. */
  inputOf(phi: Value, index: number): Virtual {
    const input = phi.args[index];
    if (phi.type !== "i32" || !this.#cleanPhis.has(phi) || input.op === "const" || this.isClean(input)) {
      return this.register(input);
    }
    return this.compute("mov", 4, this.temporary("i32"), this.register(input));
  }

  /** Whether the upper half of an `i32`'s register is zero, as any instruction that writes 32 bits leaves it. */
  isClean(value: Value): boolean {
    switch (value.op) {
      case "param":
      case "result":
      case "copy":
      case "const":
        return false;
      case "atomic":
        // On x86-64, one that succeeds leaves the register of the expected value as it was.
        return value.aux !== "compareExchange";
      case "phi":
        return this.#cleanPhis.has(value);
      case "trunc":
        return value.args[0].op === "shr" && ((smallConstant(value.args[0].args[1]) ?? 0) & 32) !== 0;
      default:
        return true;
    }
  }

  #rematFor(value: Value): Rematerialisation | undefined {
    switch (value.op) {
      case "const":
        return immediate(value.aux);
      case "fconst":
        return this.#floatRemat(value.type, value.aux);
      case "packed":
        return this.#vectorRemat(value);
      case "slot":
        return { kind: "addressOf", memory: this.graph.frame.at(this.offsetOf(value)) };
      case "address":
        return isExternal(value) ? memoryOf(value.aux) : { kind: "addressOf", memory: memoryOf(value.aux) };
      case "taskAddress":
        return { kind: "addressOf", memory: this.taskDataAt(value.aux) };
      case "param": {
        const passing = this.program.signatureOf(this.graph.func).params[value.aux];
        return passing < 0 ? this.graph.frame.callersWord(~passing) : undefined;
      }
      default:
        return undefined;
    }
  }

  #vectorRemat({ aux, args }: ValueOf<"packed">): Rematerialisation | undefined {
    if (aux !== "constant") return undefined;
    const words = args.map((word) => word.aux as bigint);
    return words.every((word) => word === 0n) ? immediate(0) : this.program.constant(...words);
  }

  #floatRemat(type: Type, number: number): Rematerialisation {
    if (Object.is(number, 0)) return immediate(0);
    const bits = this.graph.machine.selector.floatImmediate?.(type, number);
    if (bits !== undefined) return bits;
    const word = new DataView(new ArrayBuffer(WORD));
    if (type === "f32") word.setFloat32(0, number, true);
    else word.setFloat64(0, number, true);
    return this.program.constant(word.getBigUint64(0, true));
  }

  temporary(type: Type, remat?: Rematerialisation): Virtual {
    const { allocatable, vectors } = this.program.convention;
    const bank = bankFor(type);
    const virtual = isVector(type)
      ? new Virtual(bank, vectors, type === "v128" ? 16 : 32, remat)
      : new Virtual(bank, allocatable[bank], sizeOf(type), remat);
    this.graph.virtuals.push(virtual);
    return virtual;
  }

  /** Adds a step that gives no result of its own. */
  emit(op: Step<StepOp>["op"], size: Size, a?: Source, b?: Source, c?: Source): Step<StepOp> {
    return this.#add(op, size, undefined, undefined, a, b, c);
  }

  /** Adds `op result, a, b, c`, which only writes the result. */
  compute(op: Step<StepOp>["op"], size: Size, result: Virtual, a?: Source, b?: Source, c?: Source): Virtual {
    this.#add(op, size, result, undefined, a, b, c);
    return result;
  }

  /** Adds `op result, a, b`, where the result starts as a copy of `tied`. */
  update(op: Step<StepOp>["op"], size: Size, result: Virtual, tied: Virtual, a?: Source, b?: Source): Virtual {
    this.#add(op, size, result, tied, a, b, undefined);
    return result;
  }

  get lastStep(): Step<StepOp> {
    return this.steps[this.steps.length - 1];
  }

  /** Gives constraints to the last step. */
  constrain(
    inputs: Constraints["inputs"],
    clobbers: RegisterSet = NO_REGISTERS,
    outputs: Constraints["outputs"] = NONE,
    setUp: readonly Instruction[] = NONE,
  ): void {
    const step = this.lastStep;
    // A check meets its constraints in a stub that never comes back.
    const written = step.op === "check" ? NO_REGISTERS : withPlacesOf(inputs, clobbers);
    step.constraints = { inputs, setUp, clobbers, outputs, written };
    const goesOn = this.block.results !== undefined || this.block.successors.length > 0;
    if (goesOn && step.op !== "check") addAll(this.graph.clobbers, clobbers);
  }

  #add(
    op: Step<StepOp>["op"],
    size: Size,
    result?: Virtual,
    tied?: Virtual,
    a?: Source,
    b?: Source,
    c?: Source,
  ): Step<StepOp> {
    const step: Step<StepOp> = {
      op,
      size,
      result,
      tied,
      a,
      b,
      c,
      condition: 0,
      constraints: undefined,
      origin: this.origin,
    };
    this.steps.push(step);
    return step;
  }
}

function haveSameOperands({ args: [a, b] }: Value, { args: [c, d] }: Value): boolean {
  return (a === c && b === d) || (a === d && b === c);
}

function withPlacesOf(inputs: Constraints["inputs"], registers: RegisterSet): RegisterSet {
  const all = copyOf(registers);
  for (const { place } of inputs) if (typeof place === "number") add(all, place);
  return all;
}

/** Whether the value is an address that is known without a register of its own. */
export function isFixedAddress({ op }: Value): boolean {
  return op === "slot" || op === "address" || op === "taskAddress";
}

export function isExternal(address: Value): boolean {
  return address.op === "address" && address.aux.kind === "function" && address.aux.linkage === "external";
}

/** The operands of a call or a check that the callee receives. */
export function argumentsOf(call: Value): Value[] {
  return call.op === "call" ? call.args : call.args.slice(1);
}

export function resultTypesOf(call: Value) {
  if (call.op === "callIndirect") return call.aux;
  return call.op === "call" ? call.aux.results : NONE;
}

export function stackWordsOf(convention: Convention, call: Value): number {
  const results = resultTypesOf(call);
  if (call.args.length <= SURELY_IN_REGISTERS && results.length <= SURELY_IN_REGISTERS) return 0;
  if (call.op === "call") return signatureOfFunction(convention, call.aux).stackWords;
  return signatureOf(
    convention,
    argumentsOf(call).map((argument) => argument.type),
    results,
  ).stackWords;
}
