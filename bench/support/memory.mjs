// The collector's pauses and peaks, and the cost of more locals than there are registers.
import { readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { available, BENCH, build } from "./compilers.mjs";
import { asRatio, asSeconds, asSize, execute, printTable, race } from "./measure.mjs";

const FOLDER = join(BENCH, "memory");

function pauses(settings) {
  const { folder, baseline, meter, rounds } = settings;
  const stall = join(FOLDER, "stall");
  const commands = Object.fromEntries(
    available(["ulpc", "go"], settings).map((name) => [name, build(name, stall, folder)]),
  );
  if (baseline !== undefined) {
    commands.baseline = [join(folder, "stall-baseline")];
    execute([process.execPath, baseline, `${stall}.ul`, "-o", ...commands.baseline]);
  }
  const names = Object.keys(commands);
  const rows = ["graph", "tree"].map((shape) => {
    const best = race(names, rounds, (name) => {
      const { output, ...figures } = meter([...commands[name], shape]);
      const [, ours, go, unit] = /wall ms (\d+)|worst wall ([\d.]+)(\S*)s/.exec(output);
      return { ...figures, wall: ours === undefined ? go / { "": 1, m: 1e3, µ: 1e6 }[unit] : ours / 1e3 };
    });
    const ratios = names.slice(1).map((name) => asRatio(best.ulpc.wall / best[name].wall));
    return [shape, ...names.map((name) => asSeconds(best[name].wall)), ...ratios];
  });
  const head = ["heap", ...names, ...names.slice(1).map((name) => `ulpc / ${name}`)];
  printTable("Longest pause with 500 MB live (wall clock)", [head, ...rows]);
}

function checked(meter, command, name) {
  const result = meter(command);
  if (result.output !== readFileSync(join(FOLDER, `${name}.out`), "utf8"))
    throw new Error(`${name} prints the wrong output`);
  return result;
}

function peaks({ folder, meter }) {
  const rows = ["queue_retention", "fragmentation"].map((name) => {
    const { output, memory } = checked(meter, build("ulpc", join(FOLDER, name), folder), name);
    const live = /live MB (\d+)/.exec(output)?.[1];
    return [name, asSize(memory), live && asRatio(memory / 1024 / live)];
  });
  printTable("Peak memory", [["program", "peak", "peak / live"], ...rows]);
}

/** `match_loop_locals.ul` with any number of counters, as locals or as the fields of an object that escapes. */
function counters(count, asFields) {
  const names = Array.from({ length: count }, (_, index) => `c${index}`);
  const declared = names.map((name) => `int ${name};`).join(" ");
  const places = names.map((name) => (asFields ? `all.${name}` : name));
  return `${asFields ? `class Counters { ${declared} }` : ""}
@noinline fn run int rounds${asFields ? ", Counters all" : ""} -> int => {
  ${asFields ? "" : declared}
  for step in 0..rounds: match step % ${count}: { ${places.map((place, index) => `${index}: ${place} += step;`).join(" ")} _: {} }
  return ${places.join(" ^ ")};
}
println run(20000000${asFields ? ", Counters()" : ""});
`;
}

function manyLocals({ folder, meter, rounds }) {
  const built = (count, asFields) => {
    const stem = join(folder, `counters-${count}-${asFields}`);
    writeFileSync(`${stem}.ul`, counters(count, asFields));
    return build("ulpc", stem, folder);
  };
  const commands = { locals: build("ulpc", join(FOLDER, "match_loop_locals"), folder), fields: built(100, true) };
  const { locals, fields } = race(Object.keys(commands), rounds, (name) =>
    checked(meter, commands[name], "match_loop_locals"),
  );
  const counts = [100, 200, 400];
  printTable("A `match` in a loop over 100 counters (CPU), and the size with more locals", [
    ["locals", "fields", "locals / fields", ...counts.map((count) => `size with ${count}`)],
    [
      asSeconds(locals.cpu),
      asSeconds(fields.cpu),
      asRatio(locals.cpu / fields.cpu),
      ...counts.map((count) => asSize(statSync(built(count, false)[0]).size / 1024)),
    ],
  ]);
}

export function memory(settings) {
  pauses(settings);
  peaks(settings);
  manyLocals(settings);
}
