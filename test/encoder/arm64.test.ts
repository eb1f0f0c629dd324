/** GNU as is the oracle of the ARM64 encoder: both get every form, and the linked bytes must be the same. */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { printInstruction } from "../../src/arm64/gnu.js";
import { bitField, bitsOfFloat, MODIFIERS, modifier } from "../../src/arm64/immediates.js";
import { FORMS, type Form, type Instruction, type Mnemonic } from "../../src/arm64/instruction.js";
import { SP } from "../../src/arm64/registers.js";
import { printAssembly, writeObject } from "../../src/driver/back-ends.js";
import { immediate, instruction, memoryAt, memoryOf, writingBack } from "../../src/machine/code.js";
import type { MachineProgram, Operand, Scale, Size } from "../../src/machine/instruction.js";
import { TARGETS } from "../../src/target.js";
import { scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { body, datum, func, label, program, sectionsOf, text } from "./programs.js";

const [AS, LD] = ["aarch64-linux-gnu-as", "aarch64-linux-gnu-ld"];

const self = func("self");
const external = func("external", "external");
const constant = datum("constant", [text("0123456789abcdef".repeat(300))], { align: 16 });

const range = (count: number, from = 0) => Array.from({ length: count }, (_, index) => from + index);
const OFFSETS = [0, 1, 2, 4, 8, 16, 252, 255, 256, 504, 1008, 4095, 8190, 16380, 32760, 65520].flatMap((n) => [
  n,
  -n - 1,
  -n || 3,
]);

/** Every rotated run of ones in every width of element. */
function bitmasks(bits: number): bigint[] {
  return [2, 4, 8, 16, 32, 64]
    .filter((width) => width <= bits)
    .flatMap((width) =>
      range(width - 1, 1).flatMap((ones) =>
        range(width).map((rotation) => {
          const element = "1"
            .repeat(ones)
            .padStart(width, "0")
            .repeat(2)
            .slice(rotation, rotation + width);
          return BigInt(`0b${element.repeat(bits / width)}`);
        }),
      ),
    );
}

function integers(size: Size): Operand[] {
  const bits = Math.max(size * 8, 32);
  const halfwords = [0n, 16n, 32n, 48n].flatMap((at) => [1n, 0x1234n, 0x8000n, 0xffffn].map((half) => half << at));
  const values = [...range(66), 4095, 4096, 4097, 0xfff000].map(BigInt).concat(
    halfwords,
    halfwords.map((each) => ~each),
    bitmasks(bits),
  );
  return values.map((value) => immediate(BigInt.asIntN(Math.min(bits, 64), value)));
}

function candidates(size: Size): Operand[] {
  const floats = range(8, -3).flatMap((exponent) =>
    range(16, 16).flatMap((n) => [n, -n].map((m) => (m / 16) * 2 ** exponent)),
  );
  return [
    ...range(64),
    ...integers(Math.min(size, 8) as Size),
    ...floats.map((number) => bitsOfFloat(number, size)),
    ...MODIFIERS.flatMap((kind) => range(64).map((amount) => modifier(kind, amount))),
    ...[0, 1, 5, 31, 32, 63].flatMap((lowest) => [1, 7, 27, 32, 64].map((width) => bitField(lowest, width))),
    ...[27, 28, SP].flatMap((base) => [
      ...OFFSETS.flatMap((by) => [
        memoryAt(base, by),
        writingBack(base, by, "preIndexed"),
        writingBack(base, by, "postIndexed"),
      ]),
      ...([1, 2, 4, 8, 16] as Scale[]).flatMap((scale) =>
        (["plain", "signedIndex", "unsignedIndex"] as const).flatMap((mode) =>
          [0, 30].map((index) => memoryAt(base, 0, index, scale, mode)),
        ),
      ),
    ]),
    ...[
      memoryOf(constant),
      memoryOf(constant, 4112),
      memoryOf(constant, 3),
      memoryOf(self),
      memoryOf(external),
    ].flatMap((place) => [place, { ...place, base: 16 }]),
    label(0),
    self,
    external,
  ];
}

const CANDIDATES = new Map(([0, 1, 2, 4, 8, 16] as Size[]).map((size) => [size, candidates(size)]));

/** Each operand goes through all that its field accepts, while the others stay at values that differ from each other. */
function everyUse(op: Mnemonic, { sizes, fields, condition }: Form): Instruction[] {
  return (Object.keys(sizes).map(Number) as Size[]).flatMap((size) => {
    const choices = fields.map(
      (field) => CANDIDATES.get(size)?.filter((operand) => field.accepts(operand, size)) ?? [],
    );
    for (const each of choices) expect(each.length, `operands for ${op}`).toBeGreaterThan(0);
    const usual = choices.map((each, index) => each[(2 * index + 1) % each.length]);
    const lists = [usual, ...choices.flatMap((each, index) => each.map((operand) => usual.with(index, operand)))];
    const code = lists.map((operands) => instruction(op, size, ...operands));
    return condition === undefined ? code : code.concat(range(14).map((number) => ({ ...code[0], condition: number })));
  });
}

function linked(folder: string, object: string): Record<string, Buffer> {
  const { status, stderr } = execute(LD, ["-shared", "--no-relax", "-o", "out.so", object], { cwd: folder });
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  return sectionsOf(readFileSync(join(folder, "out.so")));
}

function expectSameCode(machine: MachineProgram): void {
  const folder = scratch({ "ours.o": writeObject(machine, { unwind: false }), "theirs.s": printAssembly(machine) });
  const { status, stderr } = execute(AS, ["--no-warn", "-o", "theirs.o", "theirs.s"], { cwd: folder });
  expect({ status, stderr: stderr.slice(0, 2000) }).toEqual({ status: 0, stderr: "" });
  const [ours, theirs] = ["ours.o", "theirs.o"].map((object) => linked(folder, object));
  const names = { symbol: ({ name }) => name, label: ({ id }) => `.L${id}` };
  const code = machine.functions.flatMap((each) => each.code as Instruction[]).filter(({ op }) => op !== "label");
  const differences = code.flatMap((each, index) => {
    const [got, wanted] = [ours, theirs].map((sections) => sections[".text"].readUInt32LE(4 * index).toString(16));
    return got === wanted ? [] : [`${printInstruction(each, names)} is ${wanted}, not ${got}`];
  });
  expect(differences.slice(0, 20)).toEqual([]);
  expect(ours[".text"].length).toBe(4 * code.length);
  expect(ours[".rodata"]).toEqual(theirs[".rodata"]);
}

testWith([AS, LD], "every form, over all registers, immediates, modifiers and addressing modes", () => {
  const uses = (Object.keys(FORMS) as Mnemonic[]).flatMap((op) => FORMS[op].map((form) => everyUse(op, form)));
  // The label stands in the middle, so that branches go both ways.
  const functions = uses.map((code, index) =>
    body(
      index === 0 ? self : func(`f${index}`),
      code.toSpliced(code.length >> 1, 0, instruction("label", 0, label(0))) as never,
    ),
  );
  expectSameCode(program(functions, { target: TARGETS["arm64-linux"], data: [constant], externals: [external] }));
});

testWith([AS, LD], "jump tables, and functions that are named like registers", () => {
  const callees = [func("x0", "external"), func("sp"), func("d1", "exported"), func("lsl", "external"), func("wzr")];
  const code = [
    instruction("label", 0, label(0)),
    ...callees.flatMap((callee) => [
      instruction("call", 8, callee),
      instruction("b", 8, callee),
      instruction("adrp", 8, 0, memoryOf(callee)),
    ]),
    instruction("label", 0, label(1)),
    instruction("distance", 4, label(0), label(1)),
  ];
  const externals = callees.filter(({ linkage }) => linkage === "external");
  const others = callees
    .filter((callee) => !externals.includes(callee))
    .map((callee) => body(callee, [instruction("ret", 0)]));
  expectSameCode(program([body(self, code as never), ...others], { target: TARGETS["arm64-linux"], externals }));
});
