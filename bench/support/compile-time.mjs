// How long builds take, and how that grows with the program.
import { appendFileSync, copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { available, BENCH, COMPILERS, ULPC } from "./compilers.mjs";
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

/** Go caches by content: a new comment leaves its library cached, and the program to compile. */
function build(name, sourceOf, output, { meter }) {
  const { extension, command } = COMPILERS[name];
  if (extension === "go") appendFileSync(sourceOf(extension), `// ${process.hrtime.bigint()}\n`);
  return meter(command(sourceOf(extension), output));
}

export function compileTime(settings) {
  generatedPrograms(settings);
  libraryUsers(settings);
  cachedRun(settings);
}

/** Short programs, whose build is mostly that of the library. */
function libraryUsers(settings) {
  const { folder, rounds } = settings;
  const compilers = available(["ulpc", "go"], settings);
  const ratios = compilers.includes("go") ? ["ulpc / go"] : [];
  const rows = [["program", ...compilers, ...ratios]];
  for (const program of ["wordcount", "http/hello"]) {
    console.error(`compiling ${program}`);
    const sourceOf = (extension) => join(folder, `${basename(program)}.${extension}`);
    for (const extension of ["ul", "go"]) copyFileSync(join(BENCH, `${program}.${extension}`), sourceOf(extension));
    const best = race(compilers, 3 * rounds, (name) => build(name, sourceOf, join(folder, "program"), settings));
    rows.push([
      program,
      ...compilers.map((name) => asSeconds(best[name].wall)),
      ...ratios.map(() => asRatio(best.ulpc.wall / best.go.wall)),
    ]);
  }
  printTable("Compile time of programs that use the library (wall clock)", rows);
}

function cachedRun({ folder, meter, rounds }) {
  const empty = join(folder, "empty.cjs");
  writeFileSync(empty, "");
  const hello = join(BENCH, "../examples/hello.ul");
  const commands = {
    "node, with an empty script": [empty],
    "ulpc run": [ULPC, "run", hello],
    "ulpc run --release": [ULPC, "run", "--release", hello],
    "ulpc run --target wasm": [ULPC, "run", "--target", "wasm", hello],
  };
  const names = Object.keys(commands);
  const best = race(names, 10 * rounds, (name) =>
    meter(["env", `ULPC_CACHE=${join(folder, "cache")}`, process.execPath, ...commands[name]]),
  );
  printTable("Starting hello from the cache (wall clock)", [
    ["command", "time", "against node"],
    ...names.map((name) => [name, asSeconds(best[name].wall), asRatio(best[name].wall / best[names[0]].wall)]),
  ]);
}

function generatedPrograms(settings) {
  const { folder, rounds } = settings;
  const compilers = available(["ulpc", "go", "tcc", "gcc -O0", "gcc -O2"], settings);
  const ratios = compilers.includes("go") ? ["ulpc / go"] : [];
  const rows = [["lines", ...compilers, ...ratios, "ulpc's peak memory"]];
  for (const lines of settings.lines) {
    console.error(`compiling ${label(lines)} lines`);
    const sourceOf = generate(lines, settings);
    const printed = new Set();
    const measure = (name) => {
      const result = build(name, sourceOf, join(folder, "big"), settings);
      printed.add(execute([join(folder, "big")]));
      return result;
    };
    // gcc takes long enough on a large program for one round to be steady.
    const isSlow = (name) => name.startsWith("gcc") && lines >= 10_000;
    const quick = compilers.filter((name) => !isSlow(name));
    const best = {
      ...race(quick, lines < 1000 ? 4 * rounds : rounds, measure),
      ...race(compilers.filter(isSlow), 1, measure),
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
