/** Collects the instructions of one function, keeps count of its labels, and drops some needless instructions. */
import type { Span } from "../source/file.js";
import type { Hint, Instruction, IntegerType } from "./module.js";
import type { AccessOpcode, IndexedOpcode, MemoryOpcode, PlainOpcode } from "./opcodes.js";

/** An open `block`, `loop` or `if`, by how many others enclose it. */
export type Label = number;

/** How many `end`s are searched for a branch that only jumps over them. The bound keeps deep nests linear. */
const MAX_ENDS_SKIPPED = 8;

export class Code {
  readonly instructions: Instruction[] = [];
  readonly origins: (Span | undefined)[] = [];
  /** The origin of what is added next. */
  origin: Span | undefined;
  readonly #open: ("block" | "loop" | "if")[] = [];

  add(instruction: Instruction): void {
    this.instructions.push(instruction);
    this.origins.push(this.origin);
  }

  plain(op: PlainOpcode): void {
    this.add({ kind: "plain", op });
  }

  indexed(op: IndexedOpcode, index: number): void {
    const last = this.instructions.at(-1);
    if (op === "local.get" && last?.op === "local.set" && last.index === index) {
      this.instructions[this.instructions.length - 1] = { kind: "indexed", op: "local.tee", index };
    } else {
      this.add({ kind: "indexed", op, index });
    }
  }

  access(op: AccessOpcode, offset: number): void {
    this.add({ kind: "access", op, offset });
  }

  memory(op: MemoryOpcode): void {
    this.add({ kind: "memory", op });
  }

  /** The value wraps to the type. */
  integer(type: IntegerType, value: bigint | number): void {
    if (type === "i32") this.add({ kind: "integer", op: "i32.const", value: BigInt.asIntN(32, BigInt(value)) });
    else this.add({ kind: "integer", op: "i64.const", value: BigInt.asIntN(64, BigInt(value)) });
  }

  /** Applies an operation to the top of the stack and a constant. */
  withConstant(
    type: IntegerType,
    op: "add" | "sub" | "and" | "xor" | "eq" | "shl" | "shr_s" | "shr_u" | "rotl",
    value: bigint | number,
  ): void {
    this.integer(type, value);
    this.plain(`${type}.${op}`);
  }

  open(op: "block" | "loop" | "if", hint?: Hint): Label {
    this.add({ kind: "open", op, hint });
    return this.#open.push(op) - 1;
  }

  end(): void {
    if (this.#open.pop() !== "loop") this.#dropBranchToHere();
    this.plain("end");
  }

  branch(label: Label): void {
    this.indexed("br", this.#depthOf(label));
  }

  branchIf(label: Label, hint?: Hint): void {
    this.add({ kind: "branch", op: "br_if", label: this.#depthOf(label), hint });
  }

  branchTable(labels: readonly Label[]): void {
    this.add({ kind: "table", op: "br_table", labels: labels.map((label) => this.#depthOf(label)) });
  }

  /** Ends a function, of which every path has returned or trapped. */
  finish(hasResults: boolean): void {
    const last = this.instructions.at(-1);
    if (last?.op === "return") this.#remove(this.instructions.length - 1);
    // Validation does not know that no path comes here.
    else if (last?.op === "end" && hasResults) this.plain("unreachable");
  }

  #depthOf(label: Label): number {
    return this.#open.length - 1 - label;
  }

  #dropBranchToHere(): void {
    for (let ends = 0; ends < MAX_ENDS_SKIPPED; ends++) {
      const at = this.instructions.length - 1 - ends;
      const instruction = this.instructions[at];
      if (instruction.op === "br" && instruction.index === ends) this.#remove(at);
      if (instruction.op !== "end") return;
    }
  }

  #remove(at: number): void {
    this.instructions.splice(at, 1);
    this.origins.splice(at, 1);
  }
}
