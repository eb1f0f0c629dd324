// `--watch`: the time from saving a file to having the program, and the memory of a long sitting.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { createInterface } from "node:readline";
import { available, BENCH, COMPILERS, ULPC } from "./compilers.mjs";
import { asRatio, asSeconds, asSize, environment, execute, printTable } from "./measure.mjs";

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];

async function watching(source, folder, work) {
  const args = [ULPC, "--watch", source, "-o", join(folder, "watched")];
  const child = spawn(process.execPath, args, { env: environment, stdio: ["ignore", "ignore", "pipe"] });
  const lines = createInterface({ input: child.stderr });
  const built = async () => {
    const [line] = await once(lines, "line");
    if (!line.includes("done in")) throw new Error(`a watched build failed: ${line}`);
  };
  const text = readFileSync(source, "utf8");
  let edits = 0;
  const rebuild = async () => {
    writeFileSync(`${source}~`, `${text}println ${++edits};\n`);
    const started = performance.now();
    renameSync(`${source}~`, source);
    await built();
    return (performance.now() - started) / 1000;
  };
  const memory = () => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${child.pid}/status`, "utf8"))[1]);
  try {
    await built();
    return await work(rebuild, memory);
  } finally {
    child.kill();
  }
}

export async function watch(settings) {
  const { folder, meter } = settings;
  const hasGo = available(["go"], settings).length > 0;
  execute([process.execPath, join(BENCH, "big.mjs"), "10000", folder]);
  const sources = {
    "10,000 lines": join(folder, "big"),
    wordcount: join(BENCH, "wordcount"),
    "http/hello": join(BENCH, "http/hello"),
  };
  const rows = [];
  for (const [name, stem] of Object.entries(sources)) {
    console.error(`watching ${name}`);
    const [ours, theirs] = ["ul", "go"].map((extension) => join(folder, `watched.${extension}`));
    writeFileSync(ours, readFileSync(`${stem}.ul`));
    const [times, goTimes] = [[], []];
    await watching(ours, folder, async (rebuild) => {
      for (let round = 0; round < 15; round++) {
        times.push(await rebuild());
        writeFileSync(theirs, `${readFileSync(`${stem}.go`, "utf8")}// ${process.hrtime.bigint()}\n`);
        if (hasGo) goTimes.push(meter(COMPILERS.go.command(theirs, join(folder, "watched-go"))).wall);
      }
    });
    const [warm, go] = [median(times.slice(5)), median(goTimes.slice(5))];
    rows.push([name, asSeconds(times[0]), asSeconds(warm), ...(hasGo ? [asSeconds(go), asRatio(warm / go)] : [])]);
  }
  const head = ["program", "first rebuild", "warm", ...(hasGo ? ["go", "warm / go"] : [])];
  printTable("From saving to the program, with --watch (wall clock; medians of rebuilds 6 to 15)", [head, ...rows]);

  const source = join(folder, "big.ul");
  const peaks = await watching(source, folder, async (rebuild, memory) => {
    const seen = [];
    for (let round = 0; round < 500; round++) {
      await rebuild();
      seen[Math.floor(round / 100)] = Math.max(seen[Math.floor(round / 100)] ?? 0, memory());
    }
    return seen;
  });
  printTable("Most resident memory in each 100 rebuilds of 10,000 lines", [
    peaks.map((_, at) => `to ${100 * (at + 1)}`),
    peaks.map(asSize),
  ]);
}
