/** The module `bits` against BigInt, and `binary` against Buffer. */
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { buildInput, runExecutable, runSource } from "../support/compile.js";
import { type Case, FAILS, Subject, sample, WAY } from "./oracle.js";
import { PROGRAMS } from "./support.js";

const INTEGERS = ["i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64"];
const widthOf = (type: string) => Number(type.slice(1));
const wrapped = (type: string, value: bigint) => BigInt[type[0] === "i" ? "asIntN" : "asUintN"](widthOf(type), value);
const asI64 = (value: bigint) => BigInt.asIntN(64, value);
const tuple = (...parts: unknown[]) => `(${parts.join(", ")})`;

const word = fc.oneof(
  fc.bigInt(0n, 2n ** 64n - 1n),
  fc.bigInt(-3n, 3n),
  fc
    .tuple(fc.constantFrom(3n, 4n, 7n, 8n, 15n, 16n, 31n, 32n, 62n, 63n), fc.bigInt(-2n, 2n), fc.constantFrom(1n, -1n))
    .map(([power, step, sign]) => sign * (1n << power) + step),
);

const operands = fc
  .tuple(fc.constantFrom(...INTEGERS), word, word, fc.integer({ min: -130, max: 130 }))
  .map(([type, a, b, n]) => [type, wrapped(type, a), wrapped(type, b), n] as const);

/** What `bit_operations.all` must give, worked out on a string of binary digits. */
function operations(type: string, a: bigint, b: bigint, n: number): string {
  const width = widthOf(type);
  const digits = BigInt.asUintN(width, a).toString(2).padStart(width, "0");
  const read = (text: string) => wrapped(type, BigInt(`0b${text}`));
  const rotated = (by: number) => read(digits.slice(by % width) + digits.slice(0, by % width));
  const checked = (value: bigint) => (wrapped(type, value) === value ? value : "none");
  const runs = digits.split("1");
  return [
    tuple(runs.length - 1, runs[0].length, runs[runs.length - 1].length),
    tuple(rotated(n), rotated(-n), read([...digits.matchAll(/.{8}/g)].reverse().join(""))),
    tuple(checked(a + b), checked(a - b), checked(a * b)),
  ].join(" ");
}

/** Floats' bytes, little-endian, with every NaN alike. */
function floatBytes(type: string, value: number): Buffer {
  if (Number.isNaN(value)) return Buffer.from(type === "f32" ? "0000c07f" : "000000000000f87f", "hex");
  return Buffer.from((type === "f32" ? Float32Array : Float64Array).of(value).buffer);
}

function varint(value: bigint): Buffer {
  const digits = value.toString(2);
  const groups = [...digits.padStart(Math.ceil(digits.length / 7) * 7, "0").matchAll(/.{7}/g)];
  return Buffer.from(groups.map(([group], at) => Number.parseInt(group, 2) + (at === 0 ? 0 : 128)).reverse());
}

describe.each([
  ["optimised", {}],
  ["at -O0", { level: 0 as const }],
])("%s", (_, options) => {
  const subject = new Subject("number_calls.ul", options);

  test("operations on variables", () =>
    subject.check([
      ...sample(operands, 2).map(
        ([type, a, b, n]): Case => [["bits", type, asI64(a), asI64(b), n], operations(type, a, b, n)],
      ),
      ...sample(fc.tuple(word, word), 0.2).map(([a, b]): Case => {
        const product = wrapped("u64", a) * wrapped("u64", b);
        return [["multiply_wide", asI64(a), asI64(b)], tuple(product >> 64n, wrapped("u64", product))];
      }),
    ]));

  test("operations on constants", async () => {
    const chosen = sample(operands, 0.02).slice(0, 1000);
    const calls = chosen.map(([type, ...numbers]) => `println all.<${type}>(${numbers.join(", ")});`);
    const input = { path: join(PROGRAMS, "constants.ul"), text: `import bit_operations.{all};\n${calls.join("\n")}` };
    const { stdout } = runExecutable(await buildInput(input, { ...WAY, ...options }), WAY);
    expect(stdout.trimEnd().split("\n")).toEqual(chosen.map((args) => operations(...args)));
  });

  test("the bits of floats", () => {
    const special = fc
      .tuple(word, fc.constantFrom(0n, 0x7ffn << 52n, 0xffn << 23n))
      .map(([bits, exponent]) => bits | exponent);
    return subject.check(
      sample(special, 0.5).map((bits) => {
        const data = Buffer.from(BigInt64Array.of(bits).buffer);
        const [wide, narrow] = [data.readDoubleLE(), data.readFloatLE()];
        const bitsOf = (value: number) => floatBytes("f64", value).readBigUInt64LE();
        return [
          ["floats", asI64(bits)],
          tuple(bitsOf(wide), bitsOf(-wide), floatBytes("f32", narrow).readUInt32LE(), bitsOf(narrow)),
        ];
      }),
    );
  });

  test("numbers in bytes, within bounds and beyond", () => {
    const places = fc.oneof({ weight: 9, arbitrary: fc.bigInt(-1n, 8n) }, { weight: 1, arbitrary: word.map(asI64) });
    const reads = fc.tuple(
      fc.constantFrom(...INTEGERS, "f32", "f64"),
      fc.uint8Array({ maxLength: 16, size: "max" }),
      places,
      fc.boolean(),
    );
    return subject.check(
      sample(reads).map(([type, array, place, isBig]) => {
        const request = ["bytes", type, array, place, isBig];
        const [data, at, size] = [Buffer.from(array), Number(place), widthOf(type) / 8];
        if (at < 0 || at + size > data.length) return [request, FAILS];
        const order = isBig ? "BE" : "LE";
        const kind = type[0] === "u" ? "UInt" : "Int";
        const value =
          type[0] === "f"
            ? data[`read${size === 4 ? "Float" : "Double"}${order}`](at)
            : size === 8
              ? data[`readBig${kind}64${order}`](at)
              : data[`read${kind}${order}`](at, size);
        const nan = floatBytes(type, Number.NaN);
        const own = Number.isNaN(value) ? (isBig ? nan.reverse() : nan) : data.subarray(at, at + size);
        const changed = Buffer.alloc(data.length);
        changed.set(Buffer.from(own).reverse(), at);
        return [
          request,
          Buffer.concat([own, changed, data, own, Buffer.from(`${value > 1}${type[0] === "f" ? "" : value}`)]),
        ];
      }),
    );
  });

  test("varints", () => {
    const written = sample(word.map(asI64), 0.5).map((value): Case => {
      const zigzag = value < 0n ? -2n * value - 1n : 2n * value;
      return [
        ["varints", value],
        Buffer.concat([varint(wrapped("u64", value)), varint(zigzag), Buffer.from(String(value))]),
      ];
    });
    const bytes = fc.array(fc.constantFrom(0, 1, 2, 0x7f, ...Array(5).fill([0x80, 0x81, 0xff]).flat()), {
      maxLength: 14,
      size: "max",
    });
    const read = sample(fc.tuple(bytes, fc.integer({ min: -1, max: 2 }))).map(([data, at]): Case => {
      const count = data.slice(at).findIndex((byte) => byte < 0x80) + 1;
      const value = data.slice(at, at + count).reduceRight((sum, byte) => sum * 128n + BigInt(byte % 128), 0n);
      const isValid = at >= 0 && count > 0 && count <= 10 && value < 2n ** 64n;
      return [["decode_varint", Buffer.from(data), at], isValid ? tuple(value, count) : FAILS];
    });
    return subject.check([...written, ...read]);
  });
});

test("a write past the end of an array is a panic of the caller", async () => {
  const { status, stderr } = await runSource("import binary;\nbinary.set.<u32>([0; 5], 2, 7);", WAY);
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: "main.ul:2:1: panic: index 5 is out of range for length 5\n",
  });
});
