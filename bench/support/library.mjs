// Single operations of the library, against Rust's. Both programs time themselves, in whole milliseconds of CPU.
import { spawnSync } from "node:child_process";
import { join } from "node:path";
import { available, BENCH, build } from "./compilers.mjs";
import { asRatio, printTable } from "./measure.mjs";

/** The time and the check number of each operation, by its name. */
function lapsOf([command]) {
  const { status, stderr } = spawnSync(command, { stdio: ["ignore", "ignore", "pipe"], encoding: "utf8" });
  if (status !== 0) throw new Error(`${command} failed\n${stderr}`);
  const laps = stderr
    .trim()
    .split("\n")
    .map((line) => line.split(" "));
  return new Map(laps.map(([name, time, check]) => [name, { time: Number(time), check }]));
}

export function library(settings) {
  const names = available(["ulpc native", "rustc native", "ulpc", "rustc"], settings);
  if (names.length < 4) return;
  const commands = names.map((name) => build(name, join(BENCH, "library/library"), settings.folder));
  const rounds = Array.from({ length: settings.rounds }, () => commands.map(lapsOf));
  const rows = [...rounds[0][0].keys()]
    .filter((name) => name !== "setup")
    .map((name) => {
      if (new Set(rounds.flat().map((laps) => laps.get(name).check)).size > 1)
        throw new Error(`${name} gives different results`);
      const times = names.map((_, index) => Math.min(...rounds.map((round) => round[index].get(name).time)));
      return [
        name,
        ...[0, 2].flatMap((at) => [`${times[at]} ms`, `${times[at + 1]} ms`, asRatio(times[at] / times[at + 1])]),
      ];
    });
  printTable("Library (CPU)", [["operation", names[0], names[1], "ratio", names[2], names[3], "ratio"], ...rows]);
}
