// How the module `regex` compares with Go's `regexp`, on a log and on texts that are hard for one engine or another.
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { available, BENCH, COMPILERS } from "./compilers.mjs";
import { asRatio, asSeconds, execute, printTable, race } from "./measure.mjs";

const MEGABYTE = 1_000_000;

/** A name, a mode of bench/regex/search.ul, and a pattern. "matches" and "find" take each line by itself. */
const LOG_SEARCHES = [
  ["a literal", "matches", "connection reset"],
  ["one of three words", "matches", "timeout|refused|denied"],
  ["ignoring case", "matches", "(?i)error.*reset"],
  ["a literal", "find_all", "ERROR"],
  ["IP addresses", "find_all", String.raw`\b\d{1,3}(?:\.\d{1,3}){3}\b`],
  ["mail addresses", "find_all", String.raw`[\w.]+@[\w.]+\.\w+`],
  ["capitalised words", "find_all", String.raw`\p{Lu}\p{Ll}+`],
  ["six groups, anchored", "find", String.raw`^(\S+) (\w+) ([\d.]+) "(\w+) ([^"]*)" (\d+)`],
  ["two groups", "find", String.raw`user=(\S+) took=(\d+)ms`],
  ["one group", "replace", String.raw`took=(\d+)ms`],
];

/** Gives numbers below a bound, and the same ones in each run. */
function randomNumbers() {
  let state = 1;
  return (bound) => {
    state = (Math.imul(state, 1664525) + 1013904223) >>> 0;
    return Math.floor((state / 2 ** 32) * bound);
  };
}

function logText(bytes) {
  const below = randomNumbers();
  const pick = (choices) => choices[below(choices.length)];
  const levels = [...Array(12).fill("INFO"), "DEBUG", "DEBUG", "WARN", "ERROR"];
  const users = ["ada", "grace", "alan", "Zoë", "Дмитрий", "edsger@example.org", "barbara.l@mail.example.com"];
  const notes = [...Array(20).fill("request served"), "Cache miss", "upstream timeout", "connection reset by peer"];
  const lines = [];
  for (let size = 0, time = Date.UTC(2024, 0, 1); size < bytes; time += below(200)) {
    const address = [10, below(256), below(256), below(256)].join(".");
    const request = `${pick(["GET", "GET", "POST"])} /api/${pick(["users", "orders", "items"])}/${below(100_000)}`;
    const details = `${pick([200, 200, 200, 404, 500])} user=${pick(users)} took=${below(900)}ms ${pick(notes)}`;
    lines.push(`${new Date(time).toISOString()} ${pick(levels)} ${address} "${request}" ${details}\n`);
    size += Buffer.byteLength(lines.at(-1));
  }
  return lines.join("");
}

function coinFlips(bytes) {
  const below = randomNumbers();
  return Buffer.alloc(bytes).map(() => "ab".charCodeAt(below(2)));
}

export function regex(settings) {
  const { folder, rounds, meter } = settings;
  const compilers = available(["ulpc", "go"], settings);
  const executableOf = (compiler) => join(folder, `regex-${compiler}`);
  for (const compiler of compilers) {
    const { extension, command } = COMPILERS[compiler];
    execute(command(join(BENCH, "regex", `search.${extension}`), executableOf(compiler)), folder);
  }

  const input = join(folder, "regex-input");
  const row = (name, mode, pattern) => {
    const best = race(compilers, rounds, (compiler) => meter([executableOf(compiler), mode, pattern, input]));
    if (best.go && best.go.output !== best.ulpc.output) throw new Error(`${pattern} does not find what it does in Go`);
    const ratio = best.go ? [asRatio(best.ulpc.cpu / best.go.cpu)] : [];
    return [`\`${mode}\`: ${name}`, ...compilers.map((compiler) => asSeconds(best[compiler].cpu)), ...ratio];
  };
  const head = ["search", ...compilers, ...(compilers.includes("go") ? ["ulpc / go"] : [])];

  writeFileSync(input, logText(100 * MEGABYTE));
  printTable("Regular expressions over 100 MB of log lines (CPU time)", [
    head,
    ...LOG_SEARCHES.map((search) => row(...search)),
  ]);

  const hardSearches = [1, 10].flatMap((size) => [
    [`\`(a*)*b\` in ${size} MB of a`, "find", "(a*)*b", "a".repeat(size * MEGABYTE)],
    ["the same, and then b", "find", "(a*)*b", `${"a".repeat(size * MEGABYTE)}b`],
  ]);
  hardSearches.push(["a million DFA states, in 10 MB", "matches", String.raw`a[ab]{19}\d`, coinFlips(10 * MEGABYTE)]);
  const rows = hardSearches.map(([name, mode, pattern, text]) => {
    writeFileSync(input, text);
    return row(name, mode, pattern);
  });
  printTable("Hard cases (CPU time)", [head, ...rows]);
}
