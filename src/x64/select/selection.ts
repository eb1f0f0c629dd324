/** The state of instruction selection in one function: which values are wanted in registers, and the steps so far. */
import { table } from "../../ir/cfg.js";
import type { Type, Value, ValueOf } from "../../ir/ir.js";
import type { Span } from "../../source/file.js";
import { present } from "../../source/invariant.js";
import { fitsInt32, immediate, memoryAt, memoryOf } from "../code.js";
import { GENERAL, isFloat, type RegisterSet, SSE, signatureOf, WORD } from "../convention.js";
import { type Graph, loopContains, type MachineBlock } from "../graph.js";
import { type Instruction, RSP } from "../instruction.js";
import type { ProgramContext } from "../program.js";
import { type Constraints, type Recipe, type Source, type Step, Virtual } from "../steps.js";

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

export class Selection {
  block: MachineBlock;
  origin: Span | undefined = undefined;
  /** The steps of the block so far. */
  steps: Step[] = [];
  /** Two places have the same epoch if they are in one block and nothing between them writes memory. */
  epoch = 0;
  /** By value id. */
  readonly #epochs: number[];
  readonly #exitEpochs: number[];
  readonly #useCounts: number[];
  readonly #virtuals: (Virtual | undefined)[];
  /** The `i32` phis that keep the upper half of their registers zero, because they are extended. */
  readonly #cleanPhis = new Set<Value>();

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
      for (const value of block.source.values) {
        for (const operand of value.args) this.#useCounts[operand.id]++;
        this.#epochs[value.id] = epoch;
        switch (value.op) {
          case "call":
          case "callIndirect":
          case "check":
            frame.size = Math.max(frame.size, stackWordsOf(value) * WORD);
            if (value.op !== "check") epoch++;
            break;
          case "store":
          case "copyBytes":
          case "fillBytes":
          case "syscall":
          case "callForeign":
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

  /** The value's register, if a step has asked for it. */
  wanted(value: Value): Virtual | undefined {
    return this.#virtuals[value.id];
  }

  /** Asks for a value in a register. The upper half of an `i32`'s may hold anything. */
  register(value: Value): Virtual {
    let source = value;
    while (source.op === "trunc" || source.op === "copy" || (source.op === "zext" && this.#isClean(source.args[0]))) {
      source = source.args[0];
    }
    this.#virtuals[source.id] ??= this.temporary(source.type, this.#recipeFor(source));
    return this.#virtuals[source.id] ?? this.temporary(source.type);
  }

  /** Asks for what a phi receives. */
  inputOf(phi: Value, index: number): Virtual {
    const input = phi.args[index];
    if (phi.type !== "i32" || !this.#cleanPhis.has(phi) || input.op === "const" || this.#isClean(input)) {
      return this.register(input);
    }
    return this.compute("mov", 4, this.temporary("i32"), this.register(input));
  }

  /** Whether the upper half of an `i32`'s register is zero, as any instruction that writes 32 bits leaves it. */
  #isClean(value: Value): boolean {
    switch (value.op) {
      case "param":
      case "result":
      case "copy":
      case "const":
        return false;
      case "phi":
        return this.#cleanPhis.has(value);
      case "trunc":
        return value.args[0].op === "shr" && ((smallConstant(value.args[0].args[1]) ?? 0) & 32) !== 0;
      default:
        return true;
    }
  }

  #recipeFor(value: Value): Recipe | undefined {
    switch (value.op) {
      case "const":
        return immediate(value.aux);
      case "fconst":
        return this.floatRecipe(value.type, value.aux);
      case "packed":
        return this.#vectorRecipe(value);
      case "slot":
        return { kind: "addressOf", memory: memoryAt(RSP, this.offsetOf(value)) };
      case "address":
        return isExternal(value) ? memoryOf(value.aux) : { kind: "addressOf", memory: memoryOf(value.aux) };
      case "param": {
        const passing = this.program.signatureOf(this.graph.func).params[value.aux];
        return passing < 0 ? this.graph.frame.callersWord(~passing) : undefined;
      }
      default:
        return undefined;
    }
  }

  #vectorRecipe({ aux, args: [low, high] }: ValueOf<"packed">): Recipe | undefined {
    if (aux !== "join" || low.op !== "const" || high.op !== "const") return undefined;
    if (low.aux === 0n && high.aux === 0n) return immediate(0);
    return this.program.constant(low.aux, high.aux);
  }

  floatRecipe(type: Type, number: number): Recipe {
    if (Object.is(number, 0)) return immediate(0);
    const word = new DataView(new ArrayBuffer(WORD));
    if (type === "f32") word.setFloat32(0, number, true);
    else word.setFloat64(0, number, true);
    return this.program.constant(word.getBigUint64(0, true));
  }

  temporary(type: Type, recipe?: Recipe): Virtual {
    const virtual =
      type === "v128" ? new Virtual(SSE, 16, recipe) : new Virtual(isFloat(type) ? SSE : GENERAL, sizeOf(type), recipe);
    this.graph.virtuals.push(virtual);
    return virtual;
  }

  /** Adds a step that gives no result of its own. */
  emit(op: Step["op"], size: Step["size"], a?: Source, b?: Source): Step {
    return this.#add(op, size, undefined, undefined, a, b);
  }

  /** Adds `op result, a, b`, which only writes the result. */
  compute(op: Step["op"], size: Step["size"], result: Virtual, a?: Source, b?: Source): Virtual {
    this.#add(op, size, result, undefined, a, b);
    return result;
  }

  /** Adds `op result, a, b`, where the result starts as a copy of `tied`. */
  update(op: Step["op"], size: Step["size"], result: Virtual, tied: Virtual, a?: Source, b?: Source): Virtual {
    this.#add(op, size, result, tied, a, b);
    return result;
  }

  get lastStep(): Step {
    return this.steps[this.steps.length - 1];
  }

  /** Gives constraints to the last step. */
  constrain(
    inputs: Constraints["inputs"],
    clobbers: RegisterSet = 0,
    outputs: Constraints["outputs"] = NONE,
    setUp: readonly Instruction[] = NONE,
  ): void {
    const step = this.lastStep;
    step.constraints = { inputs, setUp, clobbers, outputs };
    const goesOn = this.block.results !== undefined || this.block.successors.length > 0;
    if (goesOn && step.op !== "check") this.graph.clobbers |= clobbers;
  }

  #add(op: Step["op"], size: Step["size"], result?: Virtual, tied?: Virtual, a?: Source, b?: Source): Step {
    const step: Step = { op, size, result, tied, a, b, condition: 0, constraints: undefined, origin: this.origin };
    this.steps.push(step);
    return step;
  }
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

export function stackWordsOf(call: Value): number {
  const results = resultTypesOf(call);
  if (call.args.length <= SURELY_IN_REGISTERS && results.length <= SURELY_IN_REGISTERS) return 0;
  return signatureOf(
    argumentsOf(call).map((argument) => argument.type),
    results,
  ).stackWords;
}
