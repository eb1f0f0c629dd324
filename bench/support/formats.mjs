// How the modules `json` and `csv` compare with Go's, on 100 MB of generated data.
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { available, BENCH, COMPILERS } from "./compilers.mjs";
import { asRatio, asSeconds, asSize, execute, printTable, race } from "./measure.mjs";

const BYTES = 100_000_000;
/** A program that writes reads this fraction of the data, and repeats it. */
const REPEATS = 100;
const RIVALS = ["ulpc", "go"];
const WORDS = "amber birch cedar delta ember fjord grove harbour Zürich São Łódź 東京 mill north old quay".split(" ");

/** Numbers in [0, 1) from Marsaglia's xorshift, so that every run has the same data. */
function generator() {
  let state = 0x2545f491;
  return () => {
    state ^= state << 13;
    state ^= state >>> 17;
    state ^= state << 5;
    return (state >>> 0) / 2 ** 32;
  };
}

/** The keys are in Go's order for maps, and no float is whole, so that both programs write the same bytes. */
function order(random) {
  const below = (limit) => Math.floor(random() * limit);
  const words = (count) => Array.from({ length: count }, () => WORDS[below(WORDS.length)]);
  const notes = [null, words(6).join(" "), words(4).join(", "), `"${words(2).join(" ")}"\n${words(3).join(" ")}`];
  return {
    address: { city: words(1)[0], street: `${below(200)} ${words(2).join(" ")}` },
    id: below(1e9),
    note: notes[below(notes.length)],
    paid: random() < 0.5,
    price: (below(1000) * 100 + 1 + below(99)) / 100,
    tags: words(below(4)),
  };
}

function csvRow(random) {
  const { address, id, note, paid, price, tags } = order(random);
  const cells = [id, address.city, address.street, price, paid, tags.join(" "), note ?? ""].map(String);
  return cells.map((cell) => (/[",\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell)).join(",");
}

const asArray = (items) => `[${items.join(",")}]`;
const DATA = {
  orders: { item: (random) => JSON.stringify(order(random)), whole: asArray },
  // Floats with all their 16 or 17 digits.
  points: { item: (random) => JSON.stringify([1 + random() * 179, -1 - random() * 89]), whole: asArray },
  table: { item: csvRow, whole: (rows) => `${rows.join("\n")}\n` },
};

function generate(name, bytes, { folder }) {
  const random = generator();
  const items = [];
  for (let size = 0; size < bytes; size += Buffer.byteLength(items.at(-1)) + 1) items.push(DATA[name].item(random));
  const path = join(folder, `${name}-${bytes}`);
  writeFileSync(path, DATA[name].whole(items));
  return path;
}

function build(program, compiler, { folder }) {
  const { extension, command } = COMPILERS[compiler];
  const executable = join(folder, `formats-${program}-${extension}`);
  execute(command(join(BENCH, "formats", `${program}.${extension}`), executable), folder);
  return executable;
}

/** A row of the table. Both programs must print the same, and if `writes`, write the same file. */
function compare(title, executables, args, writes, { rounds, meter, folder }) {
  const outputs = RIVALS.map((name) => join(folder, `written-by-${name}`));
  const best = race([0, 1], rounds, (i) => meter([executables[i], ...args, ...(writes ? [REPEATS, outputs[i]] : [])]));
  const agree =
    best[0].output === best[1].output && (!writes || readFileSync(outputs[0]).equals(readFileSync(outputs[1])));
  if (!agree) throw new Error(`${title}: the outputs of ulpc and go differ`);
  for (const path of outputs) rmSync(path, { force: true });
  const [ours, theirs] = [best[0], best[1]];
  const times = [asSeconds(ours.cpu), asSeconds(theirs.cpu), asRatio(ours.cpu / theirs.cpu)];
  return [title, ...times, asSize(ours.memory), asSize(theirs.memory)];
}

export function formats(settings) {
  if (available(["go"], settings).length === 0) return;
  const [json, csv] = ["json", "csv"].map((program) => RIVALS.map((compiler) => build(program, compiler, settings)));
  const inputs = (bytes) =>
    Object.fromEntries(Object.keys(DATA).map((name) => [name, generate(name, bytes, settings)]));
  const [whole, part] = [inputs(BYTES), inputs(BYTES / REPEATS)];
  const reading = (title, executables, ...args) => compare(title, executables, args, false, settings);
  const writing = (title, executables, ...args) => compare(title, executables, args, true, settings);
  printTable(
    `100 MB of JSON and CSV (CPU time, and peak memory), against ${execute(["go", "env", "GOVERSION"]).trim()}`,
    [
      ["work", "ulpc", "go", "ulpc / go", "ulpc memory", "go memory"],
      reading("json: decode structs", json, "decode", "orders", whole.orders),
      reading("json: decode floats", json, "decode", "points", whole.points),
      reading("json: decode any shape", json, "decode", "values", whole.orders),
      writing("json: encode structs", json, "encode", "orders", part.orders),
      writing("json: encode structs, indented", json, "indent", "orders", part.orders),
      writing("json: encode floats", json, "encode", "points", part.points),
      writing("json: encode any shape", json, "encode", "values", part.orders),
      reading("csv: read row by row", csv, "stream", whole.table),
      reading("csv: read all rows", csv, "parse", whole.table),
      writing("csv: write", csv, "write", part.table),
    ],
  );
}
