// How tasks compare with one core, with Go's channels and with the C library's threads, and what memory they take.
import { join } from "node:path";
import { available, BENCH, COMPILERS } from "./compilers.mjs";
import { asRatio, asSeconds, asSize, execute, printTable, race } from "./measure.mjs";

const CAPACITIES = [16, 128, 1024];
const SPAWNS = 100_000;
const WAITING_TASKS = 5000;

function build(program, compiler, { folder }) {
  const { extension, command } = COMPILERS[compiler];
  const executable = join(folder, `tasks-${program}-${extension}`);
  execute(command(join(BENCH, "tasks", `${program}.${extension}`), executable), folder);
  return executable;
}

/** The wall times of two commands, which must print the same. */
function wallTimes(commands, { rounds, meter }) {
  const best = race([0, 1], rounds, (index) => meter(commands[index]));
  if (best[0].output !== best[1].output) throw new Error(`${commands[0].join(" ")} does not print what its rival does`);
  return [best[0].wall, best[1].wall];
}

function row(name, [first, second]) {
  return [name, asSeconds(first), asSeconds(second), asRatio(first / second)];
}

function parallelMap(settings) {
  const rows = ["compute", "allocate"].map((program) => {
    const executable = build(program, "ulpc", settings);
    return row(program, wallTimes([[executable], [executable, "parallel"]], settings));
  });
  printTable("`parallel_map` (wall clock)", [["work", "map", "parallel_map", "speed-up"], ...rows]);
}

function channels(settings) {
  if (available(["go"], settings).length === 0) return;
  const rows = ["integers", "strings"].flatMap((program) => {
    const executables = ["ulpc", "go"].map((compiler) => build(program, compiler, settings));
    const commands = (capacity) => executables.map((executable) => [executable, String(capacity)]);
    return CAPACITIES.map((capacity) =>
      row(`${program}, capacity ${capacity}`, wallTimes(commands(capacity), settings)),
    );
  });
  printTable("A million messages (wall clock)", [["program", "ulpc", "go", "ulpc / go"], ...rows]);
}

function spawning(settings) {
  const executables = ["ulpc", "gcc -O2"].map((compiler) => build("spawn", compiler, settings));
  const times = wallTimes(
    executables.map((executable) => [executable, String(SPAWNS)]),
    settings,
  );
  printTable("Starting and waiting (wall clock)", [
    ["count", "ulpc", "pthreads", "ulpc / pthreads"],
    row(String(SPAWNS), times),
  ]);

  const peaks = [1e4, 1e5, 1e6].map((count) => [
    `${count} tasks, one after another: peak`,
    asSize(settings.meter([executables[0], String(count)]).memory),
  ]);
  const waiting = Number(execute([build("waiting", "ulpc", settings), String(WAITING_TASKS)]));
  printTable("Memory of tasks", [
    ["program", "ulpc"],
    ...peaks,
    [`${WAITING_TASKS} waiting tasks: each, with page tables`, asSize(waiting / WAITING_TASKS)],
  ]);
}

export function tasks(settings) {
  parallelMap(settings);
  channels(settings);
  spawning(settings);
}
