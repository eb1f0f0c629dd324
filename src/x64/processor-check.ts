/** The test of the processor's level. It is written out here, since compiled code may use what it tests for. */
import { newFunction } from "../ir/builder.js";
import type { Data } from "../ir/ir.js";
import { Emitter, immediate, memoryOf } from "../machine/code.js";
import type { ProcessorCheck } from "../machine/instruction-set.js";
import type { Register } from "../machine/registers.js";
import { hasLevel, type Target } from "../target.js";
import { BELOW, NOT_EQUAL } from "./conditions.js";
import { type Mnemonic, RAX, RBX, RCX, RDI, RDX, RSI } from "./instruction.js";
import { jumpIf } from "./jumps.js";

const bits = (...positions: number[]): number => positions.reduce((mask, position) => mask | (1 << position), 0);

/** In ecx of `cpuid`'s leaf 1: SSSE3, SSE4.1, SSE4.2 and POPCNT. */
const LEVEL_2 = bits(9, 19, 20, 23);
/** The same: OSXSAVE, without which `xgetbv` traps, and AVX. */
const AVX = bits(27, 28);
/** In ebx of leaf 7: BMI1, AVX2 and BMI2. */
const AVX2_AND_BMI = bits(3, 5, 8);
/** In ecx of the first extended leaf. */
const LZCNT = bits(5);
/** From `xgetbv`: the system saves the SSE and AVX registers. */
const SAVES_AVX = bits(1, 2);
const EXTENDED_LEAF = 0x8000_0001 | 0;

const SYS_WRITE = 1;
const SYS_EXIT_GROUP = 231;
const STANDARD_ERROR = 2;

export function processorCheck(target: Target): ProcessorCheck<Mnemonic> {
  const text = `this program was built for ${target.cpu}, which this processor is not: build it without --cpu\n`;
  const bytes = Uint8Array.from(text, (letter) => letter.charCodeAt(0));
  const message: Data = {
    kind: "data",
    name: "processor too old",
    align: 1,
    isWritable: false,
    parts: [{ kind: "bytes", bytes }],
  };
  const out = new Emitter<Mnemonic>();
  const tooOld = out.newLabel();
  const set = (register: Register, number: number): void => out.emit("mov", 4, register, immediate(number));
  const ask = (op: "cpuid" | "xgetbv", leaf: number): void => {
    set(RAX, leaf);
    set(RCX, 0);
    out.emit(op, 0);
  };
  const need = (register: Register, mask: number): void => {
    out.emit("not", 4, register);
    out.emit("test", 4, register, immediate(mask));
    jumpIf(out, NOT_EQUAL, tooOld);
  };

  const hasAvx = hasLevel(target, "x86-64-v3");
  out.emit("push", 8, RBX);
  ask("cpuid", 1);
  need(RCX, hasAvx ? LEVEL_2 | AVX : LEVEL_2);
  if (hasAvx) {
    ask("xgetbv", 0);
    need(RAX, SAVES_AVX);
    // A leaf beyond the last gives the contents of another.
    ask("cpuid", 0);
    out.emit("cmp", 4, RAX, immediate(7));
    jumpIf(out, BELOW, tooOld);
    ask("cpuid", 7);
    need(RBX, AVX2_AND_BMI);
    ask("cpuid", EXTENDED_LEAF);
    need(RCX, LZCNT);
  }
  out.emit("pop", 8, RBX);
  out.emit("ret", 0);

  out.define(tooOld);
  set(RAX, SYS_WRITE);
  set(RDI, STANDARD_ERROR);
  out.emit("lea", 8, RSI, memoryOf(message));
  set(RDX, bytes.length);
  out.emit("syscall", 0);
  set(RAX, SYS_EXIT_GROUP);
  set(RDI, 1);
  out.emit("syscall", 0);
  out.emit("ud2", 0);
  const symbol = newFunction("check processor", [], []);
  return { func: { symbol, alignment: 1, code: out.code, labelCount: out.labelCount }, message };
}
