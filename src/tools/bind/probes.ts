/** Asks clang about C, by adding a declaration for each question and reading its answer from the output. */
import { type Clang, HeaderError } from "./clang.js";

/** Gives the declaration of a constant with this name. */
export type Probe = (name: string) => string;

export const PROBE_PREFIX = "ulpc_probe_";

export function integerProbe(expression: string): Probe {
  return (name) => `const unsigned long long ${name} = (unsigned long long)(${expression});`;
}

/** Each probe takes one line, so an error tells which has no answer. Those are dropped until clang accepts the rest. */
export function runProbes(clang: Clang, args: readonly string[], preamble: string, probes: readonly Probe[]): string {
  const lines = probes.map((probe, index) => probe(PROBE_PREFIX + index).replaceAll("\n", " "));
  const firstLine = preamble.split("\n").length;
  for (;;) {
    const { succeeded, output, errors } = clang(
      [...args, "-fno-caret-diagnostics", "-fno-spell-checking"],
      `${preamble}${lines.join("\n")}\n`,
    );
    if (succeeded) return output;
    const faulty = Array.from(
      errors.matchAll(/^<stdin>:(\d+):\d+: (?:fatal )?error/gm),
      ([, line]) => Number(line) - firstLine,
    );
    if (!faulty.some((index) => lines[index]))
      throw new HeaderError("clang cannot work out the header's constants", errors.trimEnd());
    for (const index of faulty) lines[index] &&= "";
  }
}

/** An integer is unsigned, and a text is its bytes. */
export type Answer = bigint | number | string;

export function answersTo(
  clang: Clang,
  args: readonly string[],
  preamble: string,
  probes: readonly Probe[],
): (Answer | undefined)[] {
  const ir = runProbes(clang, [...args, "-S", "-emit-llvm", "-o", "-"], preamble, probes);
  const answers = new Array<Answer | undefined>(probes.length).fill(undefined);
  for (const [, index, value] of ir.matchAll(
    new RegExp(`^@${PROBE_PREFIX}(\\d+) = .*?constant (.*), align \\d+$`, "gm"),
  )) {
    answers[Number(index)] = readConstant(value);
  }
  return answers;
}

/** In the syntax of LLVM. The address of a symbol is no answer. */
function readConstant(text: string): Answer | undefined {
  const [, type, value] = /^(i64|double|\[\d+ x i8\]) (.*)$/s.exec(text) ?? [];
  if (type === "i64") return /^-?\d+$/.test(value) ? BigInt.asUintN(64, BigInt(value)) : undefined;
  if (type === "double")
    return value.startsWith("0x") ? new Float64Array(BigUint64Array.of(BigInt(value)).buffer)[0] : Number(value);
  if (value === "zeroinitializer") return "\0".repeat(Number.parseInt(type.slice(1), 10) - 1);
  const unescaped = (_: string, code: string): string =>
    code === "\\" ? code : String.fromCharCode(Number.parseInt(code, 16));
  return value
    ?.slice(2, -1)
    .replace(/\\(\\|..)/g, unescaped)
    .slice(0, -1);
}
