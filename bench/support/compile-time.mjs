// How long builds take, and how that grows with the program.
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { available, BENCH, COMPILERS } from "./compilers.mjs";
import { asRatio, asSeconds, asSize, execute, printTable, race } from "./measure.mjs";

const label = (lines) => lines.toLocaleString("en");

/** Writes big.ul, big.c and big.go, and gives the path of any one of them. */
function generate(lines, { folder }) {
  execute([process.execPath, join(BENCH, "big.mjs"), String(lines), folder]);
  return (extension) => join(folder, `big.${extension}`);
}

/** The same statements as big.ul has, with each function's body as a block of one long function. */
function inOneFunction(text) {
  const bodies = [...text.matchAll(/^fn .*\n((?: {2}.*\n)+) {2}return .*\n/gm)];
  const blocks = bodies.map(([, body]) => `{\n${body}  a = x + y;\n  b = b * 31 + y;\n}\n`);
  return `fn whole int a, int b -> int => {\n${blocks.join("")}return a + b;\n}\nprintln whole(1, 2);\n`;
}

export function compileTime(settings) {
  const { folder, meter, rounds } = settings;
  const compilers = available(["ulpc", "go", "tcc", "gcc -O0", "gcc -O2"], settings);
  const ratios = compilers.includes("go") ? ["ulpc / go"] : [];
  const rows = [["lines", ...compilers, ...ratios, "ulpc's peak memory"]];
  for (const lines of settings.lines) {
    console.error(`compiling ${label(lines)} lines`);
    const sourceOf = generate(lines, settings);
    const printed = new Set();
    const build = (name) => {
      const { extension, command } = COMPILERS[name];
      // Go caches by content: a new comment leaves its library cached, and the program to compile.
      const text = readFileSync(sourceOf(extension), "utf8");
      if (extension === "go") writeFileSync(sourceOf(extension), `${text}// ${process.hrtime.bigint()}\n`);
      const result = meter(command(sourceOf(extension), join(folder, "big")));
      printed.add(execute([join(folder, "big")]));
      return result;
    };
    // gcc takes long enough on a large program for one round to be steady.
    const isSlow = (name) => name.startsWith("gcc") && lines >= 10_000;
    const quick = compilers.filter((name) => !isSlow(name));
    const best = {
      ...race(quick, lines < 1000 ? 4 * rounds : rounds, build),
      ...race(compilers.filter(isSlow), 1, build),
    };
    if (printed.size > 1) throw new Error(`the programs of ${lines} lines print different results`);
    rows.push([
      label(lines),
      ...compilers.map((name) => asSeconds(best[name].wall)),
      ...ratios.map(() => asRatio(best.ulpc.wall / best.go.wall)),
      asSize(best.ulpc.memory),
    ]);
  }
  printTable("Compile time (wall clock)", rows);
}

export function growth(settings) {
  const sizes = [10_000, 100_000];
  const shapes = { "many functions": (text) => text, "one function": inOneFunction };
  const rows = [["shape", ...sizes.map((lines) => `${label(lines)} lines`), "growth", "peak memory"]];
  for (const [shape, rewrite] of Object.entries(shapes)) {
    console.error(`compiling ${shape}`);
    const sourceOf = (lines) => join(settings.folder, `growth-${lines}.ul`);
    for (const lines of sizes)
      writeFileSync(sourceOf(lines), rewrite(readFileSync(generate(lines, settings)("ul"), "utf8")));
    const best = race(sizes, settings.rounds, (lines) =>
      settings.meter(COMPILERS.ulpc.command(sourceOf(lines), "big")),
    );
    const [small, large] = sizes.map((lines) => best[lines]);
    rows.push([
      shape,
      asSeconds(small.wall),
      asSeconds(large.wall),
      asRatio(large.wall / small.wall),
      asSize(large.memory),
    ]);
  }
  printTable("Growth of ulpc's compile time (wall clock)", rows);
}
