/** Hand-made programs must behave alike by every route to an executable. */
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { printAssembly, writeExecutable, writeObject } from "../../src/driver/back-ends.js";
import type { Data, DataPart } from "../../src/ir/ir.js";
import { assemble, linkStatic, writeOutput } from "../../src/toolchain/index.js";
import { type MachineProgram, RAX, RDI, RDX, RSI, XMM0 } from "../../src/x64/instruction.js";
import { scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { at, body, datum, func, imm, label, memory, op, program, sectionsOf, text } from "./programs.js";

const start = func("_start");
const pointerTo = (target): DataPart => ({ kind: "address", target });
const EXIT = [op("mov", 4, RAX, imm(60)), op("syscall")];

/** Writes the message through a pointer, and exits with 40 + 2 from the writable sections. */
function greeter(message: string): MachineProgram {
  const greeting = datum("greeting", [text(message)]);
  const pointer = datum("pointer", [pointerTo(greeting)], { align: 8 });
  const forty = datum("forty", [text("(")], { isWritable: true });
  const zeros = datum("zeros", [{ kind: "zeros", size: 1 << 20 }], { align: 16, isWritable: true });
  const write = func("write");
  const main = [
    op("call", 8, write),
    op("movaps", 0, XMM0, at(zeros)),
    op("add", 1, at(forty), imm(1)),
    op("add", 4, at(zeros, (1 << 20) - 4), imm(1)),
    op("movzx8", 4, RDI, at(forty)),
    op("add", 4, RDI, at(zeros, (1 << 20) - 4)),
  ];
  const writing = [
    op("mov", 4, RAX, imm(1)),
    op("mov", 4, RDI, imm(1)),
    op("mov", 8, RSI, at(pointer)),
    op("mov", 4, RDX, imm(Buffer.byteLength(message))),
    op("syscall"),
    op("ret"),
  ];
  const functions = [body(write, writing), body(start, [...main, ...EXIT], 16)];
  return program(functions, { data: [greeting, zeros, forty, pointer], entry: start });
}

async function save(bytes: Uint8Array): Promise<string> {
  const path = join(scratch(), "file");
  await writeOutput(path, bytes, { executable: true });
  return path;
}

const HOSTILE_NAMES = [
  ...["rsi", "add", "section", "align", "byte", "rel", "wrt", "times", "__LINE__", "__?FILE?__", "_start", "$", ""],
  ...["f", "f.L0", ".L0", "..@L0", "1x", "a b", "a_b", "a_b~2", "x\\", "x\n%error", "x;y", "函数", "List<int>.push"],
  ...["n".repeat(5000), `${"n".repeat(5000)}2`],
];

describe.each([
  { route: "built in", tools: [], build: async (p) => writeExecutable(p) },
  { route: "built in, with symbols", tools: [], build: async (p) => writeExecutable(p, { symbols: true }) },
  { route: "object and ld", tools: ["ld"], build: (p) => linkStatic(writeObject(p)) },
  { route: "nasm and ld", tools: ["nasm", "ld"], build: async (p) => linkStatic(await assemble(printAssembly(p))) },
])("$route", ({ tools, build }) => {
  testWith(tools, "reaches every kind of data, and keeps any text as it is", async () => {
    const message = `${String.fromCharCode(...Array(256).keys())}"; \\\n%error \`'`.repeat(20) + "\\".repeat(200);
    expect(execute(await save(await build(greeter(message))))).toEqual({ status: 42, stdout: message, stderr: "" });
  });

  testWith(tools, "tells apart functions and data of any name", async () => {
    const data: Data[] = HOSTILE_NAMES.map((name) => datum(name, [text("\x01")]));
    const counters = HOSTILE_NAMES.map((name, index) =>
      body(func(name), [
        op("jmp", 8, label(0)),
        op("label", 0, label(0)),
        op("add", 1, RDI, at(data[index])),
        op("ret"),
      ]),
    );
    const main = body(start, [op("xor", 4, RDI, RDI), ...counters.map(({ symbol }) => op("call", 8, symbol)), ...EXIT]);
    const path = await save(await build(program([...counters, main], { data, entry: start })));
    expect(execute(path).status).toBe(HOSTILE_NAMES.length);
  });

  testWith(tools, "cannot write its constants, nor run its variables or its stack", async () => {
    const code = (isWritable: boolean) =>
      datum("code", [{ kind: "bytes", bytes: Uint8Array.of(0xc3) }], { isWritable });
    const [constant, variable] = [code(false), code(true)];
    for (const attempt of [
      [op("mov", 1, at(constant), imm(0))],
      [op("lea", 8, RAX, at(variable)), op("call", 8, RAX)],
      [op("push", 8, imm(0xc3)), op("call", 8, 4)],
    ]) {
      const machine = program([body(start, [...attempt, ...EXIT])], { data: [constant, variable], entry: start });
      expect(execute(await save(await build(machine)), [], { cwd: scratch() }).status).toBe("SIGSEGV");
    }
  });
});

test("an executable adds only its headers to the code", () => {
  expect(writeExecutable(program([body(start, EXIT)], { entry: start })).length).toBe(64 + 2 * 56 + 7);
});

testWith(["nasm"], "a text of 10 MB comes through both routes", async () => {
  const machine = program([], { data: [datum("text", [text('line "one"\n'.padEnd(100, "x").repeat(100_000))])] });
  const ours = sectionsOf(writeObject(machine))[".rodata"];
  expect(ours.length).toBe(10_000_000);
  expect(ours.equals(sectionsOf(await assemble(printAssembly(machine)))[".rodata"])).toBe(true);
});

testWith(["nm", "readelf"], "an executable names its functions only when asked", async () => {
  const named = await save(writeExecutable(greeter("hi"), { symbols: true }));
  expect(execute("nm", [named]).stdout).toMatch(/^\w+ T _start\n\w+ t write\n$/);
  expect(execute("readelf", ["--all", named]).stderr).toBe("");
  expect(Buffer.from(writeExecutable(greeter("hi"))).includes("write")).toBe(false);
});

describe.each([
  { route: "built in", tools: ["cc"], build: async (p) => writeObject(p) },
  { route: "nasm", tools: ["cc", "nasm"], build: (p) => assemble(printAssembly(p)) },
])("an object, $route", ({ tools, build }) => {
  testWith(tools, "links into a PIE without a warning, and keeps its own names apart from C's", async () => {
    const [puts, rdi] = [func("puts", "external"), func("rdi", "external")];
    const ownMain = func("main");
    const greeting = datum("printf", [text("hello\0")]);
    const table = datum("table", [pointerTo(greeting), pointerTo(ownMain), pointerTo(puts)], { align: 8 });
    const greet = [
      op("push", 8, RAX),
      ...[op("mov", 8, RDI, at(table)), op("call", 8, puts)],
      ...[op("mov", 8, RDI, at(table)), op("call", 8, at(puts))],
      ...[op("lea", 8, RAX, at(table)), op("mov", 8, RDI, memory(RAX)), op("call", 8, at(table, 16))],
      op("pop", 8, RAX),
      op("jmp", 8, at(table, 8)),
    ];
    const functions = [body(func("rsi", "exported"), greet), body(ownMain, [op("jmp", 8, rdi)])];
    const cwd = scratch({ "host.c": "int rsi(void); int rdi(void) { return 5; } int main(void) { return rsi(); }" });
    writeFileSync(
      join(cwd, "lib.o"),
      await build(program(functions, { data: [greeting, table], externals: [puts, rdi] })),
    );
    expect(execute("cc", ["-fPIE", "-pie", "host.c", "lib.o"], { cwd })).toEqual({ status: 0, stdout: "", stderr: "" });
    expect(execute(join(cwd, "a.out"))).toEqual({ status: 5, stdout: "hello\n".repeat(3), stderr: "" });
  });
});
