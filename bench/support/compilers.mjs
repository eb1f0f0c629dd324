// The compilers that are compared: the extension of each one's sources, and its command.
import { fileURLToPath } from "node:url";
import { isInstalled } from "./measure.mjs";

export const BENCH = fileURLToPath(new URL("..", import.meta.url));
export const ULPC = fileURLToPath(new URL("../../dist/ulpc.cjs", import.meta.url));

const gcc = (level) => (source, output) => ["gcc", level, "-fwrapv", source, "-o", output, "-lm"];

export const COMPILERS = {
  ulpc: { extension: "ul", command: (source, output) => [process.execPath, ULPC, source, "-o", output] },
  "gcc -O2": { extension: "c", debian: "gcc", command: gcc("-O2") },
  "gcc -O0": { extension: "c", debian: "gcc", command: gcc("-O0") },
  "ulpc arm64": {
    extension: "ul",
    emulator: "qemu-aarch64",
    command: (source, output) => [process.execPath, ULPC, "--target", "arm64-linux", source, "-o", output],
  },
  "gcc -O2 arm64": {
    extension: "c",
    debian: "gcc-aarch64-linux-gnu",
    emulator: "qemu-aarch64",
    // On ARM gcc would fuse multiplications with additions, and then mandelbrot prints another number.
    command: (source, output) => [
      "aarch64-linux-gnu-gcc",
      "-static",
      "-ffp-contract=off",
      ...gcc("-O2")(source, output).slice(1),
    ],
  },
  "ulpc wasm": {
    extension: "ul",
    emulator: [process.execPath, ULPC, "run"],
    suffix: ".wasm",
    command: (source, output) => [process.execPath, ULPC, "--target", "wasm", source, "-o", output],
  },
  "clang -O2 wasm": {
    extension: "c",
    debian: "clang lld wasi-libc libclang-rt-dev-wasm32",
    emulator: [process.execPath, ULPC, "run"],
    suffix: ".wasm",
    command: (source, output) => ["clang", "--target=wasm32-wasi", ...gcc("-O2")(source, output).slice(1)],
  },
  go: { extension: "go", debian: "golang-go", command: (source, output) => ["go", "build", "-o", output, source] },
  tcc: { extension: "c", debian: "tcc", command: (source, output) => ["tcc", source, "-o", output] },
};

/** Those of the named compilers that were not left out and are installed. */
export function available(names, { without }) {
  return names.filter((name) => {
    const [program] = COMPILERS[name].command("", "");
    if (without.includes(program)) return false;
    if (isInstalled(program)) return true;
    console.error(`${name} is left out: install it with \`apt install ${COMPILERS[name].debian}\``);
    return false;
  });
}
