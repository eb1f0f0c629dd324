import fc from "fast-check";
import { expect, test } from "vitest";
import { programRunner, RUNS, SEED } from "./support.js";

const runEcho = programRunner("json_echo.ul");
const runLayout = programRunner("json_layout.ul");
const sample = (arbitrary) => fc.sample(arbitrary, { seed: SEED, numRuns: RUNS });

const PIECES = [
  ...'[]{},:"\\-+.eE019 \t\r\n\f\0\x7f/bué😀\ufeff',
  ...["true", "false", "null", "NaN", '"a"', '"a":', "\\u", "\\ud83d", "\\uDE00", "\\u00e9", "\\u0000", "\\n", "1e400"],
  ...["9223372036854775807", "9223372036854775808", "-0", "4.9e-324", "1e-400", "//", "'a'"],
];
const piece = fc.constantFrom(...PIECES);
const soup = fc.array(piece, { maxLength: 8 }).map((pieces) => pieces.join(""));
const valid = fc
  .tuple(fc.jsonValue({ stringUnit: "binary", depthSize: "medium" }), fc.constantFrom(0, 1, "\t"))
  .map(([value, indent]) => JSON.stringify(value, null, indent));
const mutated = fc
  .tuple(valid, fc.nat(), fc.nat(2), fc.option(piece, { nil: "" }))
  .map(([text, at, cut, added]) => text.slice(0, at % text.length) + added + text.slice((at % text.length) + cut));

/** What Node makes of a text, with lone surrogates replaced as ours are. */
function parsed(text) {
  const mend = (string) => Buffer.from(string).toString();
  return JSON.parse(text, (_, value) => {
    if (typeof value === "string") return mend(value);
    if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
    return new Map(Object.entries(value).map(([key, member]) => [mend(key), member]));
  });
}

function accepts(text) {
  try {
    JSON.parse(text);
    return true;
  } catch {
    return false;
  }
}

async function echo(inputs) {
  const input = inputs.map((bytes) => `${bytes.toString("hex")}\n`).join("");
  const lines = (await runEcho(input)).split("\n");
  expect(lines).toHaveLength(inputs.length + 1);
  return inputs.map((bytes, at) => {
    const [, skippable, outcome, rest] = /^(\w+) (\w+) (.*)$/s.exec(lines[at]);
    return { text: bytes.toString(), isSkippable: skippable === "true", isValue: outcome === "value", rest };
  });
}

async function agreesWithNode(texts) {
  for (const { text, isSkippable, isValue, rest } of await echo(texts.map((text) => Buffer.from(text)))) {
    if (accepts(text)) expect(isSkippable, text).toBe(true);
    else if (!accepts(`[{"unknown":${text}\n}]`)) expect(isSkippable, text).toBe(false);

    // Node reads a number too large for a float as infinity, where we fail.
    const overflow = /: (\S+) is out of range for float at/.exec(isValue ? "" : rest);
    if (overflow) expect(overflow[1].endsWith("…") || !Number.isFinite(Number(overflow[1])), text).toBe(true);
    else expect(isValue, text).toBe(accepts(text));

    if (isValue) expect(parsed(rest), text).toEqual(parsed(text));
    else expect(rest, text).toMatch(/^\$.*: .* at line \d+, column \d+$/s);
  }
}

test("valid texts mean what they mean to Node", () => agreesWithNode(sample(valid)));

test("damaged texts are accepted just when Node accepts them", () => agreesWithNode(sample(mutated)));

test("so are runs of tokens, bare and inside a string", () => {
  return agreesWithNode(sample(soup).flatMap((text) => [text, `"${text}"`]));
});

test("strings are escaped as Node escapes them", async () => {
  const texts = sample(fc.string({ unit: "binary-ascii" })).map((string) => JSON.stringify(string));
  const answers = await echo(texts.map((text) => Buffer.from(text)));
  expect(answers.map(({ rest }) => rest)).toEqual(texts);
});

test("random bytes give a value or a failure", async () => {
  const inputs = sample(fc.uint8Array()).flatMap((bytes) => [Buffer.from(bytes), Buffer.from([0x22, ...bytes, 0x22])]);
  for (const { text, isValue } of await echo(inputs)) expect(isValue, text).toBe(accepts(text));
});

/** Runs programs/json_layout.ul, whose answer to each line is a JSON string. */
async function laidOut(kind: string, values: unknown[], indentAt: (at: number) => number): Promise<void> {
  const input = values.map((value, at) => `${kind} ${indentAt(at)} ${JSON.stringify(value)}\n`).join("");
  const answers = (await runLayout(input)).split("\n").slice(0, -1);
  expect(answers.map((line) => JSON.parse(line))).toEqual(
    values.map((value, at) => JSON.stringify(value, null, indentAt(at))),
  );
}

// Floats are left out, since Node spells some of them in another way.
const punctuated = fc.string({ unit: fc.constantFrom(...'[]{},:"\\ \naé'), maxLength: 5 });
const { tree, shape } = fc.letrec((tie) => ({
  tree: fc.oneof(
    { depthSize: "small" },
    fc.oneof(fc.constant(null), fc.boolean(), fc.integer(), punctuated),
    fc.array(tie("tree"), { maxLength: 4 }),
    fc.dictionary(punctuated, tie("tree"), { maxKeys: 4 }),
  ),
  shape: fc.oneof(
    { depthSize: "small" },
    fc.constant("Dot"),
    fc.tuple(punctuated, fc.option(fc.integer())).map(([text, size]) => ({ Label: { text, size } })),
    fc.array(tie("shape"), { maxLength: 3 }).map((parts) => ({ Group: { parts } })),
  ),
}));

test("indented text is laid out as Node lays it out", () => laidOut("value", sample(tree), (at) => (at % 14) - 1));

test("enums with payloads are read and written", () => laidOut("shape", sample(shape), (at) => at % 3));
