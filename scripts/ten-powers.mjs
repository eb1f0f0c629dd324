// Prints std/runtime/ten_powers.ul.

const LEAST = -352;
const ROWS = 44;

/** The first 128 bits of 10^tens, rounded down. */
function leadingBits(tens) {
  const power = 10n ** BigInt(Math.abs(tens));
  const scaled = tens < 0 ? (1n << 2048n) / power : power << 128n;
  return scaled >> BigInt(scaled.toString(2).length - 128);
}

const hex = (word) => `0x${BigInt.asUintN(64, word).toString(16).padStart(16, "0")}`;
const table = (rows, words) => `  return static_table([
${Array.from({ length: rows }, (_, index) => `    ${words(index).map(hex).join(", ")},`).join("\n")}
  ]);`;

function farRow(index) {
  const bits = leadingBits(LEAST + 16 * index);
  return [bits >> 64n, bits];
}

const nearRow = (index) => [0, 1, 2, 3].map((column) => leadingBits(4 * index + column) >> 64n);

console.log(`// Written by scripts/ten-powers.mjs.

const LEAST_TEN_POWER = ${LEAST};

// The first 128 bits of 10^(16i - ${-LEAST}) for i in 0..${ROWS}, rounded down: a high and a low word.
fn far_ten_powers -> Slots<u64> => {
${table(ROWS, farRow)}
}

// The first 64 bits of 10^i for i in 0..16, which are exact.
fn near_ten_powers -> Slots<u64> => {
${table(4, nearRow)}
}`);
