// The compilers that are compared: the extension of each one's sources, and its command.
import { basename, join } from "node:path";
import { fileURLToPath } from "node:url";
import { execute, isInstalled } from "./measure.mjs";

export const BENCH = fileURLToPath(new URL("..", import.meta.url));
export const ULPC = fileURLToPath(new URL("../../dist/ulpc.cjs", import.meta.url));

const gcc = (level) => (source, output) => ["gcc", level, "-fwrapv", source, "-o", output, "-lm"];

const ulpc =
  (...flags) =>
  (source, output) => [process.execPath, ULPC, ...flags, source, "-o", output];
const rustc =
  (...flags) =>
  (source, output) => ["rustc", "-C", "opt-level=3", ...flags, source, "-o", output];

export const COMPILERS = {
  ulpc: { extension: "ul", command: ulpc() },
  "ulpc native": { extension: "ul", command: ulpc("--cpu", "native") },
  rustc: { extension: "rs", debian: "rustc", command: rustc() },
  "rustc native": { extension: "rs", debian: "rustc", command: rustc("-C", "target-cpu=native") },
  "clang -O3 native": {
    extension: "c",
    debian: "clang",
    // Fused multiplications would round otherwise, as on ARM below.
    command: (source, output) => [
      "clang",
      "-march=native",
      "-ffp-contract=off",
      ...gcc("-O3")(source, output).slice(1),
    ],
  },
  "gcc -O2": { extension: "c", debian: "gcc", command: gcc("-O2") },
  "gcc -O0": { extension: "c", debian: "gcc", command: gcc("-O0") },
  "ulpc arm64": {
    extension: "ul",
    emulator: "qemu-aarch64",
    command: ulpc("--target", "arm64-linux"),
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
    command: ulpc("--target", "wasm"),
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

/** Builds `stem` and the compiler's extension into the folder, and gives the command that runs the result. */
export function build(name, stem, folder) {
  const { extension, command, emulator = [], suffix = "" } = COMPILERS[name];
  const executable = join(folder, `${basename(stem)}-${name.replaceAll(" ", "-")}${suffix}`);
  execute(command(`${stem}.${extension}`, executable), folder);
  return [emulator, executable].flat();
}
