import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { ROOT, scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { answersTo, expectLines, randomNumbers } from "./support.js";

const COUNT = Number(process.env.RUNTIME_SAMPLES ?? 10_000);

function fromBits(bits: bigint): number {
  return new Float64Array(new BigUint64Array([bits]).buffer)[0];
}

/** Any bit pattern, everyday magnitudes, short decimals, and the neighbours of each power of two and of ten. */
function sampleFloats(count: number): number[] {
  const random = randomNumbers(1);
  const samples = [0, 5e-324, 1e23, Number.MAX_VALUE];
  for (let exponent = 1n; exponent < 2047n; exponent++) {
    for (const step of [-1n, 0n, 1n]) samples.push(fromBits((exponent << 52n) + step));
  }
  for (let exponent = -323; exponent <= 308; exponent++) samples.push(Number(`1e${exponent}`));
  for (let index = 0; index < count; index++) {
    const bits = (BigInt(random()) << 32n) | BigInt(random());
    samples.push(fromBits(bits), fromBits(BigInt(index)), (random() / (random() + 1)) * 10 ** (random(36) - 16));
    samples.push(random(100_000) / 10 ** random(6), -random(4096) / 2 ** random(12));
  }
  return samples.filter(Number.isFinite);
}

function exactText(value: number): string {
  return Object.is(value, -0) ? "-0" : value.toExponential(20);
}

/** Node's shortest digits, laid out as Python does. */
function repr(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (value < 0 || Object.is(value, -0)) return `-${repr(-value)}`;
  const [digits, exponent] = value.toExponential().split("e");
  if (Number(exponent) < -4 || Number(exponent) >= 16) {
    return `${digits}e${exponent[0]}${exponent.slice(1).padStart(2, "0")}`;
  }
  return Number.isInteger(value) ? `${value}.0` : `${value}`;
}

/** number * 2^twos, as digits and a power of ten. */
function exactDecimal(number: bigint, twos: number): [bigint, number] {
  return twos < 0 ? [number * 5n ** BigInt(-twos), twos] : [number << BigInt(twos), 0];
}

/** A decimal cut to at most `length` digits, and its two neighbours of that length. */
function nearbyDecimals([digits, tens]: [bigint, number], length: number): string[] {
  const dropped = Math.max(String(digits).length - length, 0);
  return [-1n, 0n, 1n].map((step) => `${digits / 10n ** BigInt(dropped) + step}e${tens + dropped}`);
}

const ECHO_FLOAT = 'if var x = line.to_float(): println x; else println "fails";';

test("a float prints as the shortest digits that read back", async () => {
  const samples = sampleFloats(COUNT);
  await expectLines(ECHO_FLOAT, samples.map(exactText), samples.map(repr));
});

test("an f32 prints as the shortest digits that read back as an f32", async () => {
  const random = randomNumbers(2);
  const bits = Array.from({ length: COUNT }, (_, index) => [random(0x7f80_0000), index + 1]).flat();
  for (let exponent = 1; exponent < 255; exponent++) bits.push(exponent << 23, (exponent << 23) - 1);
  const samples = [...new Float32Array(new Uint32Array(bits).buffer)];
  const lines = await answersTo("println f32(try line.to_float());", samples.map(exactText));
  const wrong = samples.filter((value, at) => {
    const printed = Number(lines[at]);
    const length = printed.toExponential().replace(/\.|e.*/g, "").length;
    const hasShorter = length > 1 && Math.fround(Number(value.toPrecision(length - 1))) === value;
    const nearest = Number(value.toPrecision(length));
    const hasNearer = Math.fround(nearest) === value && Math.abs(nearest - value) < Math.abs(printed - value) * 0.999;
    return Math.fround(printed) !== value || hasShorter || hasNearer || lines[at] !== repr(printed);
  });
  expect(wrong.slice(0, 5)).toEqual([]);
});

test("to_float rounds correctly, also at and around the points halfway between floats", async () => {
  const random = randomNumbers(3);
  const digits = (length: number) => Array.from({ length }, () => random(10)).join("");
  const texts = ["1e400", "1e-400", "0e999999999999999999999", `0.${"0".repeat(5000)}1e5001`, "1.7976931348623159e308"];
  for (let index = 0; index < COUNT; index++) {
    texts.push(`${digits(1 + random(12))}.${digits(1 + random(12))}e${random(700) - 350}`);
    texts.push(`-${digits(1 + random(9))}.${digits(1 + random(9))}`);
  }
  for (let index = 0; index < COUNT / 10; index++) {
    const isSubnormal = index % 8 === 0;
    const odd = ((isSubnormal ? 0n : 1n << 53n) + (BigInt(random()) << 21n) + BigInt(random(2 ** 21))) | 1n;
    const twos = isSubnormal ? -1075 : random(2046) - 1075;
    const [halfway, tens] = exactDecimal(odd, twos);
    const extra = random(900);
    for (const step of [-1n, 0n, 1n]) texts.push(`${halfway * 10n ** BigInt(extra) + step}e${tens - extra}`);
  }
  for (let index = 0; index < COUNT; index++) {
    // Halfway points of few digits, and the first digits of any, are where an estimate of the product can mislead.
    const odd = (1n << 53n) + (BigInt(random()) << 21n) + (BigInt(random(2 ** 21)) | 1n);
    const exact = exactDecimal(odd, index % 2 === 0 ? random(16) - 5 : random(2046) - 1075);
    texts.push(...nearbyDecimals(exact, 16 + random(7)));
  }
  const expected = texts.map(Number).map((value) => (Number.isFinite(value) ? repr(value) : "fails"));
  await expectLines(ECHO_FLOAT, texts, expected);
});

test("to_f32 rounds to the even side at a halfway point, and to the nearer side around it", async () => {
  const random = randomNumbers(6);
  const cases = Array.from({ length: COUNT }, () => {
    const [significand, twos] = [2 ** 23 + random(2 ** 23), random(253) - 149];
    const [digits, tens] = exactDecimal(BigInt(2 * significand + 1), twos - 1);
    const [below, , above] = nearbyDecimals([digits * 10n ** 30n, tens - 30], 10 + random(20));
    const rounded = [significand, significand + (significand % 2), significand + 1];
    return [below, `${digits}e${tens}`, above].map((text, at) => [text, repr(rounded[at] * 2 ** twos)]);
  }).flat();
  await expectLines(
    "println float(try line.to_f32());",
    cases.map(([text]) => text),
    cases.map(([, printed]) => printed),
  );
});

test("the powers of ten are what their script prints", () => {
  const printed = execute(process.execPath, [join(ROOT, "scripts/ten-powers.mjs")]).stdout;
  expect(readFileSync(join(ROOT, "std/runtime/ten_powers.ul"), "utf8")).toBe(printed);
});

test("integers of every length print as they do in Node", async () => {
  const random = randomNumbers(5);
  const numbers = Array.from(
    { length: COUNT },
    () => ((BigInt(random()) << 32n) | BigInt(random())) >> BigInt(random(64)),
  );
  for (let power = 1n; power < 2n ** 64n; power *= 10n) numbers.push(power - 1n, power, power + 1n);
  const signed = numbers.map((value) => BigInt.asIntN(64, value));
  await expectLines(
    "var n = try line.to_i64(); println u64(n), n, -n;",
    signed.map(String),
    signed.map((value, at) => `${numbers[at]} ${value} ${BigInt.asIntN(64, -value)}`),
  );
});

test("to_int and to_i64 take exactly the numbers that fit", async () => {
  const numbers = [31n, 32n, 60n, 63n, 64n, 65n, 128n].flatMap((bits) =>
    [-2n, -1n, 0n, 1n, 10n].flatMap((step) => [(1n << bits) + step, -(1n << bits) + step]),
  );
  const within = (bits: number, value: bigint) => (BigInt.asIntN(bits, value) === value ? value : 0n);
  await expectLines(
    "println line.to_int() or 0, line.to_i64() or 0;",
    numbers.map(String),
    numbers.map((value) => `${within(32, value)} ${within(64, value)}`),
  );
});

test("% on floats is exact", async () => {
  const samples = sampleFloats(COUNT / 10);
  const random = randomNumbers(4);
  const pairs = samples.map((value) => [value, samples[random(samples.length)]]);
  await expectLines(
    "var words = line.words(); println (try words[0].to_float()) % (try words[1].to_float());",
    pairs.map((pair) => pair.map(exactText).join(" ")),
    pairs.map(([x, y]) => repr(x % y)),
  );
});

testWith(["gcc"], "float formats agree with printf", async () => {
  const formats = [".0", ".1", ".2", ".17", ".340", "+012.3", "<14.4", "9.2", "e", ".0e", ".3e", "+030.16e", ".60e"];
  const forC = formats.map((format) => `%${format.replace("<", "-")}${format.endsWith("e") ? "" : "f"}`);
  const folder = scratch({
    "oracle.c": `#include <stdio.h>
      int main(void) { for (double x; scanf("%lf", &x) == 1;) printf("${forC.join("|")}\\n"${", x".repeat(forC.length)}); }`,
  });
  expect(execute("gcc", ["oracle.c", "-o", "oracle"], { cwd: folder }).status).toBe(0);
  const inputs = sampleFloats(COUNT / 10).map(exactText);
  const expected = execute(join(folder, "oracle"), [], { input: inputs.join("\n") }).stdout.split("\n");
  const holes = formats.map((format) => `\${x:${format}}`);
  await expectLines(`var x = try line.to_float(); println "${holes.join("|")}";`, inputs, expected);
});
