// Runs commands and measures them, and lays out the figures.
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

// NODE_EXTRA_CA_CERTS makes every start of Node load certificates that a compiler has no use for.
const { NODE_EXTRA_CA_CERTS, ...environment } = process.env;
// The user's cache of programs is left alone.
environment.ULPC_CACHE = "off";

export { environment };

export function isInstalled(command) {
  return spawnSync(command, ["--version"]).error === undefined;
}

/** Runs a command, which must succeed, and gives its standard output. */
export function execute([command, ...args], cwd) {
  const result = spawnSync(command, args, { cwd, env: environment, encoding: "utf8", maxBuffer: 1 << 28 });
  if (result.error) throw result.error;
  if (result.status !== 0) {
    throw new Error(`${[command, ...args].join(" ")} ended with ${result.signal ?? result.status}\n${result.stderr}`);
  }
  return result.stdout;
}

/** Gives a function that runs a command in `folder` for its output, wall and CPU seconds, and peak memory in KiB. */
export function makeMeter(folder) {
  const meter = join(folder, "meter");
  const report = join(folder, "meter.txt");
  execute(["gcc", "-O2", "-static", "-o", meter, fileURLToPath(new URL("meter.c", import.meta.url))]);
  return (command) => {
    const output = execute([meter, report, ...command], folder);
    const [wall, cpu, memory] = readFileSync(report, "utf8").split(" ").map(Number);
    return { output, wall, cpu, memory };
  };
}

/** Takes the contestants in turn, so that a busy spell hits all alike, and keeps each one's least figures. */
export function race(contestants, rounds, measure) {
  const best = {};
  for (let round = 0; round < rounds; round++) {
    for (const name of contestants) {
      const result = measure(name, round);
      best[name] ??= result;
      for (const figure of ["wall", "cpu", "memory"]) best[name][figure] = Math.min(best[name][figure], result[figure]);
    }
  }
  return best;
}

export function geometricMean(values) {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export const asSeconds = (value) => `${value.toFixed(3)} s`;
export const asRatio = (value) => `${value.toFixed(value < 0.02 ? 3 : 2)}×`;
export const asSize = (kib) => (kib < 1024 ? `${kib.toFixed(1)} KiB` : `${(kib / 1024).toFixed(1)} MiB`);

/** Prints a Markdown table, whose first row is its head. */
export function printTable(title, rows) {
  const widths = rows[0].map((_, column) => Math.max(3, ...rows.map((row) => (row[column] ?? "").length)));
  const pad = (cell = "", column) => (column === 0 ? cell.padEnd(widths[0]) : cell.padStart(widths[column]));
  const line = (row) => `| ${widths.map((_, column) => pad(row[column], column)).join(" | ")} |`;
  const rule = widths.map((width, column) => "-".repeat(width - 1) + (column === 0 ? "-" : ":"));
  console.log(`\n${title}\n\n${[rows[0], rule, ...rows.slice(1)].map(line).join("\n")}`);
}
