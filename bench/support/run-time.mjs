// How fast, how hungry and how large the compiled programs are.
import { readdirSync, readFileSync, statSync } from "node:fs";
import { join } from "node:path";
import { available, BENCH, build, COMPILERS, ULPC } from "./compilers.mjs";
import { asRatio, asSeconds, asSize, execute, geometricMean, isInstalled, printTable, race } from "./measure.mjs";

function programsIn(folder, extension, { programs }) {
  const names = readdirSync(folder).flatMap((file) => (file.endsWith(extension) ? [file.replace(extension, "")] : []));
  return names.filter((name) => programs.length === 0 || programs.includes(name));
}

/** Runs each of the commands, which must all print the file `expected`. */
function raceCommands(commands, expected, { rounds, meter }) {
  console.error(`running ${expected}`);
  return race(Object.keys(commands), rounds, (name) => {
    const result = meter(commands[name]);
    if (result.output !== readFileSync(expected, "utf8")) throw new Error(`${name} does not print ${expected}`);
    return result;
  });
}

/** `results` holds the figures of each contestant by program. The first contestant is set against the others. */
function printFigure(title, results, figure, format, worst = Math.max) {
  const [ours, ...rivals] = Object.keys(Object.values(results)[0]);
  const ratioTo = (rival) => (result) => result[ours][figure] / result[rival][figure];
  const summary = (name, combine) => [
    name,
    ...[ours, ...rivals].map(() => ""),
    ...rivals.map((rival) => asRatio(combine(Object.values(results).map(ratioTo(rival))))),
  ];
  printTable(title, [
    ["program", ours, ...rivals, ...rivals.map((rival) => `${ours} / ${rival}`)],
    ...Object.entries(results).map(([program, result]) => [
      program,
      ...[ours, ...rivals].map((name) => format(result[name][figure])),
      ...rivals.map((rival) => asRatio(ratioTo(rival)(result))),
    ]),
    summary("geometric mean", geometricMean),
    summary("worst", (ratios) => worst(...ratios)),
  ]);
}

/** Builds each program with each compiler, and races the results. */
function racePrograms(rivals, settings, folder = BENCH) {
  const compilers = available(rivals, settings);
  const results = {};
  for (const program of programsIn(folder, ".ul", settings)) {
    const commands = Object.fromEntries(
      compilers.map((name) => [name, build(name, join(folder, program), settings.folder)]),
    );
    results[program] = raceCommands(commands, join(folder, `${program}.out`), settings);
    for (const name of compilers) results[program][name].size = statSync(commands[name].at(-1)).size / 1024;
  }
  return results;
}

export function emulatedRunTime(settings) {
  if (!isInstalled("qemu-aarch64")) throw new Error("this part needs qemu: install it with `apt install qemu-user`");
  const results = racePrograms(["ulpc arm64", "gcc -O2 arm64"], settings);
  if (Object.keys(results).length > 0) printFigure("Run time on ARM64, under qemu (CPU)", results, "cpu", asSeconds);
}

/** Both kinds of module run in the same host. Their times include starting Node and compiling the module. */
export function wasmRunTime(settings) {
  const results = racePrograms(["ulpc wasm", "ulpc", "clang -O2 wasm"], settings);
  if (Object.keys(results).length > 0) printFigure("Run time as WebAssembly (CPU)", results, "cpu", asSeconds);

  const hello = join(BENCH, "../examples/hello.ul");
  const commands = { wasm: ["--target", "wasm"], native: [] };
  const start = race(Object.keys(commands), 10 * settings.rounds, (name) =>
    settings.meter([process.execPath, ULPC, "run", ...commands[name], hello]),
  );
  const module = join(settings.folder, "hello.wasm");
  execute(COMPILERS["ulpc wasm"].command(hello, module));
  printTable("`ulpc run` of hello (wall clock)", [
    ["wasm", "native", "wasm / native", "size of the module"],
    [
      asSeconds(start.wasm.wall),
      asSeconds(start.native.wall),
      asRatio(start.wasm.wall / start.native.wall),
      `${statSync(module).size} B`,
    ],
  ]);
}

/** The results of only these contestants. */
function only(names, results) {
  const kept = (result) =>
    Object.fromEntries(names.filter((name) => name in result).map((name) => [name, result[name]]));
  return Object.fromEntries(Object.entries(results).map(([program, result]) => [program, kept(result)]));
}

export function runTime(settings) {
  const [plain, native] = [
    ["ulpc", "gcc -O2", "go"],
    ["ulpc native", "clang -O3 native"],
  ];
  const results = racePrograms([...plain, ...native], settings);
  if (Object.keys(results).length === 0) return;
  printFigure("Run time (CPU)", only(plain, results), "cpu", asSeconds);
  printFigure("Run time for this processor (CPU)", only(native, results), "cpu", asSeconds);
  printFigure("Peak memory", only(plain, results), "memory", asSize);
  printFigure("Size of the executable (gcc's leaves out the shared C library)", only(plain, results), "size", asSize);
}

export function applications(settings) {
  const [native, plain] = [
    ["ulpc native", "rustc native"],
    ["ulpc", "rustc"],
  ];
  const results = racePrograms([...native, ...plain], settings, join(BENCH, "apps"));
  if (Object.keys(results).length === 0) return;
  printFigure("Applications for this processor (CPU)", only(native, results), "cpu", asSeconds);
  printFigure("Applications for any x86-64 (CPU)", only(plain, results), "cpu", asSeconds);
  printFigure("Peak memory of the applications", only(plain, results), "memory", asSize);
}

/** Each program has its loops twice, and `-d by_hand` picks those that use no iterator or operator. */
export function abstractions(settings) {
  const folder = join(BENCH, "abstractions");
  const results = {};
  for (const program of programsIn(folder, ".ul", settings)) {
    const buildWith = (name, flags) => {
      const executable = join(settings.folder, `${program}-${name}`);
      execute([...COMPILERS.ulpc.command(join(folder, `${program}.ul`), executable), ...flags]);
      return [executable];
    };
    const commands = { abstract: buildWith("abstract", []), "by hand": buildWith("plain", ["-d", "by_hand"]) };
    results[program] = raceCommands(commands, join(folder, `${program}.out`), settings);
  }
  if (Object.keys(results).length > 0) printFigure("Iterators and operators (CPU)", results, "cpu", asSeconds);
}

export function miniPython(settings) {
  const folder = join(BENCH, "minipython");
  const results = {};
  for (const program of programsIn(folder, ".py", settings)) {
    const source = join(folder, `${program}.py`);
    const executable = join(settings.folder, `${program}-py`);
    execute(COMPILERS.ulpc.command(source, executable));
    const commands = { python3: ["python3", source], ulpc: [executable] };
    results[program] = raceCommands(commands, join(folder, `${program}.out`), settings);
  }
  if (Object.keys(results).length > 0) printFigure("Mini-Python run time (CPU)", results, "cpu", asSeconds, Math.min);
}
