/** NASM, given our text, must make the bytes that our encoder does. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { printAssembly, writeObject } from "../../src/driver/back-ends.js";
import type { Operand } from "../../src/machine/instruction.js";
import { assemble } from "../../src/toolchain/index.js";
import { CONDITIONS } from "../../src/x64/conditions.js";
import { measure } from "../../src/x64/encode/measure.js";
import { FORMS, type Instruction, type MachineProgram, RCX, RSP, XMM0 } from "../../src/x64/instruction.js";
import { printInstruction } from "../../src/x64/nasm/instructions.js";
import { testWith } from "../support/tools.js";
import { at, body, datum, func, imm, label, memory, op, program, sectionsOf, text } from "./programs.js";

const self = func("self");
const external = func("external", "external");
const constant = datum("constant", [text("12345678")]);

const range = (count: number, from = 0) => Array.from({ length: count }, (_, index) => from + index);
const GENERAL = range(16);
const DISPLACEMENTS = [0, 1, -1, 127, 128, -128, -129, 2 ** 31 - 1, -(2 ** 31)];
const BITS = [7n, 8n, 15n, 16n, 31n, 32n, 63n];
const EDGES = [0n, 1n, -1n, 2n, ...BITS.flatMap((bit) => [2n ** bit - 1n, 2n ** bit, -(2n ** bit), -(2n ** bit) - 1n])];

const EVERY_ADDRESS = [-1, ...GENERAL].flatMap((base) =>
  [-1, ...GENERAL]
    .filter((index) => index !== RSP && (index >= 0 || base >= 0))
    .flatMap((index) =>
      (index < 0 ? ([1] as const) : ([1, 2, 4, 8] as const)).flatMap((scale) =>
        DISPLACEMENTS.map((displacement) => memory(base, index, scale, displacement)),
      ),
    ),
);

/** One of each way in which an address changes the prefix, the ModRM byte or what follows it. */
const SOME_ADDRESSES = [
  ...[0, 4, 5, 12, 13].map((base) => memory(base)),
  memory(3, -1, 1, -128),
  memory(9, 1, 8, 128),
  memory(2, 12, 2),
  memory(-1, 15, 4, 8),
  at(self, 3),
  at(constant, 4),
];

function immediates(bits: number): Operand[] {
  const fitting = EDGES.filter((value) => BigInt.asIntN(bits, value) === value);
  return fitting.map((value) => imm(BigInt.asIntN(32, value) === value ? Number(value) : value));
}

function operandsFor(letter: string, size: number, count: number): Operand[] {
  // All registers in three or four places would be too many, so those get one for each bit of a register's code.
  const registers = count > 2 ? [0, 1, 2, 4, 8, 15] : GENERAL;
  const choices: Record<string, () => Operand[]> = {
    r: () => registers,
    x: () => registers.map((number) => XMM0 + number),
    h: () => choices.x(),
    m: () => SOME_ADDRESSES,
    l: () => [label(0)],
    f: () => [self, external],
    c: () => [RCX],
    i: () => immediates(Math.min(32, 8 * size)),
    q: () => immediates(8 * size),
    n: () => (size % 32 === 0 ? [0, 7, 255] : [0, 1, 2, 8 * size - 1]).map(imm),
  };
  return choices[letter]();
}

function everyForm(name: keyof typeof FORMS): Instruction[] {
  const conditions = name.endsWith("cc") ? range(CONDITIONS.length) : [0];
  return FORMS[name].sizes.flatMap((size) =>
    FORMS[name].shapes.flatMap((shape) =>
      [...shape]
        .reduce<Operand[][]>(
          (lists, letter) =>
            lists.flatMap((list) =>
              operandsFor(letter, size, shape.replace(/[iqn]/g, "").length).map((operand) => [...list, operand]),
            ),
          [[]],
        )
        .flatMap((operands) => conditions.map((condition) => ({ ...op(name, size, ...operands), condition }))),
    ),
  );
}

async function expectSameCode(machine: MachineProgram) {
  const ours = sectionsOf(writeObject(machine))[".text"];
  const theirs = sectionsOf(await assemble(printAssembly(machine)))[".text"];
  if (!ours.equals(theirs)) {
    const [{ code }] = machine.functions;
    const names = { symbol: ({ name }) => name, label: ({ id }) => `.L${id}` };
    let offset = 0;
    for (const [index, length] of measure(machine.functions[0]).lengths.entries()) {
      const show = (bytes: Buffer) =>
        `${printInstruction(code[index], length, names)} = ${bytes.toString("hex", offset, offset + length)}`;
      expect(show(ours)).toBe(show(theirs));
      offset += length;
    }
  }
  expect(ours.equals(theirs)).toBe(true);
}

const alone = (code: Instruction[]) =>
  program([body(self, [op("label", 0, label(0)), ...code])], { data: [constant], externals: [external] });

testWith(["nasm"], "every form, over all registers and edge immediates", async () => {
  await expectSameCode(alone((Object.keys(FORMS) as (keyof typeof FORMS)[]).flatMap(everyForm)));
});

testWith(["nasm"], "every addressing mode", async () => {
  const code = EVERY_ADDRESS.flatMap((address) => [op("lea", 4, 1, address), op("movsd", 0, address, XMM0 + 9)]);
  await expectSameCode(alone([...code, op("mov", 8, 0, at(external))]));
});

/** A function of labels, jumps among them, padding and one-byte instructions. */
function jumpyCode(withPadding: boolean) {
  const piece = fc.record({ filler: fc.nat(40), target: fc.nat(), kind: fc.nat(withPadding ? 3 : 1) });
  return fc.array(piece, { minLength: 1, maxLength: 40, size: "max" }).map((pieces) =>
    pieces.flatMap(({ filler, target, kind }, index) => {
      const to = label(Math.max(0, Math.min(pieces.length - 1, index + (target % 15) - 7)));
      const choices = [op("jmp", 8, to), op("jcc", 0, to), op("align", 0, to), op("distance", 0, to, label(0))];
      return [op("label", 0, label(index)), choices[kind], ...range(filler).map(() => op("ret"))];
    }),
  );
}

const jumpyProgram = (withPadding: boolean) =>
  program(
    fc
      .sample(jumpyCode(withPadding), { seed: 1, numRuns: 100 })
      .map((code, index) => body(func(`f${index}`), code, withPadding ? 16 : 1)),
  );

testWith(["nasm"], "jumps, padding and jump tables", () => expectSameCode(jumpyProgram(true)));

testWith(["nasm"], "jumps are as short as NASM makes them when it may choose", async () => {
  const machine = jumpyProgram(false);
  const theirs = sectionsOf(await assemble(printAssembly(machine).replace(/ (short|near) /g, " ")))[".text"];
  expect(sectionsOf(writeObject(machine))[".text"].length).toBeLessThanOrEqual(theirs.length);
});

test("a long chain of jumps, each pushed out of reach by the next, all become near", () => {
  const count = 20_000;
  const wide = op("mov", 8, 0, imm(2n ** 40n));
  // Each jump passes over the next one and 125 bytes: just in reach while that one is short. The last is too far.
  const code = range(count + 1).flatMap((index) => [
    index < count ? op("jmp", 8, label(index)) : wide,
    ...(index > 0 ? [op("label", 0, label(index - 1))] : []),
    ...range(12).map(() => wide),
    ...range(5).map(() => op("ret")),
  ]);
  const { lengths } = measure(body(self, code));
  expect(code.filter((instruction, index) => instruction.op === "jmp" && lengths[index] === 5)).toHaveLength(count);
});
