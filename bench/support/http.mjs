// How `http.serve` compares with Go's server under wrk, alone and beside many idle connections.
import { execFile, spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { join } from "node:path";
import { promisify } from "node:util";
import { available, BENCH, COMPILERS } from "./compilers.mjs";
import { asRatio, asSize, execute, isInstalled, printTable } from "./measure.mjs";

const CONNECTIONS = 64;
const ROUND_SECONDS = 5;
const IDLE_CONNECTIONS = 5000;
const SOAK_SECONDS = 60;
const TARGET = "/hello?name=Ada";
const MILLISECONDS = { us: 1e-3, ms: 1, s: 1e3 };

async function withServer(executable, use) {
  const server = spawn(executable, { stdio: ["ignore", "pipe", "inherit"] });
  try {
    const port = Number(await once(server.stdout, "data"));
    const greeting = await (await fetch(`http://127.0.0.1:${port}${TARGET}`)).text();
    if (greeting !== "Hello, Ada!\n") throw new Error(`${executable} answers ${JSON.stringify(greeting)}`);
    const memory = () => Number(/VmRSS:\s*(\d+)/.exec(readFileSync(`/proc/${server.pid}/status`, "utf8"))[1]);
    return await use(port, memory);
  } finally {
    server.kill();
  }
}

async function load(port, seconds) {
  const flags = ["-t1", `-c${CONNECTIONS}`, `-d${seconds}s`, "--latency"];
  const { stdout } = await promisify(execFile)("wrk", [...flags, `http://127.0.0.1:${port}${TARGET}`]);
  const [, latency, unit] = /99%\s+([\d.]+)(\w+)/.exec(stdout);
  const errors = (stdout.match(/(?:Socket errors|Non-2xx or 3xx responses):.*/g) ?? []).join(" ");
  return {
    rate: Number(/Requests\/sec:\s+([\d.]+)/.exec(stdout)[1]),
    latency: latency * MILLISECONDS[unit],
    errors: (errors.match(/(?<= )\d+\b/g) ?? []).reduce((sum, count) => sum + Number(count), 0),
  };
}

/** Gives whether the connection is still answered. */
async function isAnswered(socket) {
  if (socket.destroyed) return false;
  socket.write(`GET ${TARGET} HTTP/1.1\r\nHost: x\r\n\r\n`);
  const [reply] = await Promise.race(["data", "close"].map((event) => once(socket, event))).catch(() => []);
  return String(reply).startsWith("HTTP/1.1 200");
}

/** Each idle connection makes a request before the load and after it. */
async function soak(port, memory) {
  const idle = [];
  let lost = 0;
  while (idle.length < IDLE_CONNECTIONS) {
    idle.push(connect(port, "127.0.0.1").on("error", () => {}));
    if (!(await isAnswered(idle.at(-1)))) lost++;
  }
  const loading = load(port, SOAK_SECONDS);
  await new Promise((done) => setTimeout(done, 10_000));
  const early = memory();
  const result = await loading;
  const late = memory();
  for (const socket of idle) {
    if (!(await isAnswered(socket))) lost++;
    socket.destroy();
  }
  return { ...result, errors: result.errors + lost, early, late };
}

const figures = ({ rate, latency, errors }) => [rate.toFixed(0), `${latency.toFixed(2)} ms`, String(errors)];
const ratios = ([ours, theirs]) => [
  "ulpc / go",
  asRatio(ours.rate / theirs.rate),
  asRatio(ours.latency / theirs.latency),
];

export async function http(settings) {
  if (available(["go"], settings).length === 0) return;
  if (!isInstalled("wrk")) return console.error("http is left out: install wrk with `apt install wrk`");
  const names = ["ulpc", "go"];
  const executables = names.map((name) => {
    const { extension, command } = COMPILERS[name];
    const executable = join(settings.folder, `http-${name}`);
    execute(command(join(BENCH, "http", `hello.${extension}`), executable), settings.folder);
    return executable;
  });

  const best = [];
  for (let round = 0; round < settings.rounds; round++) {
    for (const [index, executable] of executables.entries()) {
      const result = await withServer(executable, (port) => load(port, ROUND_SECONDS));
      const errors = result.errors + (best[index]?.errors ?? 0);
      best[index] = { ...(result.rate > (best[index]?.rate ?? 0) ? result : best[index]), errors };
    }
  }
  const columns = ["server", "requests a second", "99th percentile", "errors"];
  printTable(`HTTP, ${CONNECTIONS} connections`, [
    columns,
    ...names.map((name, index) => [name, ...figures(best[index])]),
    ratios(best),
  ]);

  const soaked = [];
  for (const executable of executables) soaked.push(await withServer(executable, soak));
  printTable(`The same beside ${IDLE_CONNECTIONS} idle connections, for ${SOAK_SECONDS} s`, [
    [...columns, "memory after 10 s", "at the end"],
    ...soaked.map((result, index) => [names[index], ...figures(result), asSize(result.early), asSize(result.late)]),
    ratios(soaked),
  ]);
}
