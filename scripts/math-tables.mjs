/**
 * Prints std/math/tables.ul: `node scripts/math-tables.mjs > std/math/tables.ul`.
 *
 * Each number is the sum of a power series in fixed point with 1,400 bits after the point, rounded once to a float.
 */
const BITS = 1400n;
const ONE = 1n << BITS;

const times = (a, b) => (a * b) / ONE;
const over = (a, b) => (a * ONE) / b;
const ratio = (a, b) => over(BigInt(a), BigInt(b));
const magnitude = (a) => (a < 0n ? -a : a);
const range = (first, last) => Array.from({ length: last - first + 1 }, (_, index) => first + index);

/** x + sign·x³/3 + x⁵/5 + …, which is atanh for a sign of 1 and atan for -1. */
function oddSeries(x, sign) {
  const square = sign * times(x, x);
  let sum = 0n;
  for (let power = x, n = 1n; power !== 0n; power = times(power, square), n += 2n) sum += power / n;
  return sum;
}

/** The terms xⁿ/n!, each with the weight that stands at n in a repeating list. */
function factorialSeries(x, weights) {
  let sum = 0n;
  for (let term = ONE, n = 0; term !== 0n; n++, term = times(term, x) / BigInt(n)) {
    sum += term * weights[n % weights.length];
  }
  return sum;
}

const exp = (x) => factorialSeries(x, [1n]);
const sin = (x) => factorialSeries(x, [0n, 1n, 0n, -1n]);
const log = (x) => 2n * oddSeries(over(x - ONE, x + ONE), 1n);
const PI = 16n * oddSeries(ratio(1, 5), -1n) - 4n * oddSeries(ratio(1, 239), -1n);
const LN2 = log(2n * ONE);
const atan = (x) => (2n * x < ONE ? oddSeries(x, -1n) : PI / 4n + oddSeries(over(x - ONE, x + ONE), -1n));

/** The nearest multiple of 2^-places. */
function roundToPlaces(x, places) {
  const shift = BITS - BigInt(places);
  return ((x + (1n << (shift - 1n))) >> shift) << shift;
}

/** The nearest number with so many significant bits. What is left of a sum that should be zero becomes zero. */
function roundToBits(x, bits) {
  const places = Number(BITS) - magnitude(x).toString(2).length + bits;
  return places > 500 ? 0n : roundToPlaces(x, places);
}

function literal(x) {
  const value = Number(roundToBits(x, 53) >> (BITS - 500n)) * 2 ** -500;
  return Number.isInteger(value) ? value.toFixed(1) : String(value);
}

/** A rounded head, and the rest. */
const split = (x, head = roundToBits(x, 53)) => [head, x - head];
const row = (numbers) => numbers.map(literal).join(", ");

const constant = (name, x) => `const ${name.toUpperCase()} = ${literal(x)};`;
const constants = (comment, prefix, suffixes, parts) =>
  [`// ${comment}`, ...parts.map((part, index) => constant(`${prefix}_${suffixes[index]}`, part))].join("\n");
const pair = (comment, prefix, parts) => constants(comment, prefix, ["high", "low"], parts);

function table(comment, name, type, rows) {
  const body = rows.map((line) => `    ${line},\n`).join("");
  return `// ${comment}\nfn ${name} -> Slots<${type}> => {\n  return static_table([\n${body}  ]);\n}`;
}

function logRow(index) {
  const inverse = roundToBits(ratio(128, index), 20);
  const logarithm = -log(inverse);
  return row([inverse, ...split(logarithm, roundToPlaces(logarithm, 42))]);
}

function sineRow(index) {
  const sine = sin((PI * BigInt(index)) / 32n);
  return row(split(sine, roundToBits(sine, 26)));
}

function turnWord(index) {
  const word = BigInt.asUintN(64, over(ONE, 2n * PI) >> (BITS + 64n - 64n * BigInt(index)));
  return `0x${word.toString(16).padStart(16, "0")}`;
}

const [stepHead, stepRest] = split(PI / 32n, roundToBits(PI / 32n, 29));

const sections = [
  "// Written by scripts/math-tables.mjs, which says how the numbers are found.",
  pair("ln 2. The high part times any exponent is exact.", "ln2", split(LN2, roundToPlaces(LN2, 42))),
  pair("ln 2 / 64. The high part has 32 bits.", "exp_step", split(LN2 / 64n, roundToBits(LN2 / 64n, 32))),
  pair("1 / ln 2.", "log2_e", split(over(ONE, LN2))),
  pair("1 / ln 10.", "log10_e", split(over(ONE, log(10n * ONE)))),
  pair("π / 2.", "right_angle", split(PI / 2n)),
  constants(
    "π / 32. The first two parts have 29 bits each.",
    "angle_step",
    ["high", "middle", "low"],
    [stepHead, ...split(stepRest, roundToBits(stepRest, 29))],
  ),
  table(
    "2^(i/64) for i in 0..64: a high and a low part.",
    "powers_of_two",
    "float",
    range(0, 63).map((index) => row(split(exp((LN2 * BigInt(index)) / 64n)))),
  ),
  table(
    "For i in 96..=192: 128/i rounded to 20 bits, then minus the logarithm of that as a multiple of 2^-42 and the rest.",
    "logarithms",
    "float",
    range(96, 192).map(logRow),
  ),
  table("sin(iπ/32) for i in 0..64: a part of 26 bits and the rest.", "sines", "float", range(0, 63).map(sineRow)),
  table(
    "atan(i/32) for i in 0..=32: a high and a low part.",
    "arctangents",
    "float",
    range(0, 32).map((index) => row(split(atan(ratio(index, 32))))),
  ),
  table("The bits of 1 / 2π, starting 128 places before the point.", "turn_bits", "u64", range(0, 20).map(turnWord)),
];

console.log(sections.join("\n\n"));
