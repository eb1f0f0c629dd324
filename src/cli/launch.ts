/**
 * The file that Node starts. It runs the bundled command from V8's code cache, which spares a small build the time of
 * parsing and compiling the compiler. Each version of Node makes its own cache, the first time that it runs,
 * and again if the cache is damaged.
 */
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { Script } from "node:vm";
import { readSealed, seal } from "../toolchain/sealed.js";

type Command = typeof import("./main.js");

const folder = import.meta.dirname;
const bundlePath = `${folder}/command.js`;
const cachePath = `${folder}/command-${process.version}-${process.arch}.cache`;

/** The cache is only ever a short cut, so no trouble with it is an error. */
function attempt<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

async function makeCache(script: Script, { main }: Command): Promise<void> {
  const draft = `${cachePath}.${process.pid}`;
  // Only trying tells: `access` calls every folder writable on Windows.
  const isWritable = attempt(() => {
    writeFileSync(draft, "");
    rmSync(draft);
    return true;
  });
  if (!isWritable) return;
  // V8 compiles a function when it is first called, and caches only what it has compiled.
  // The target is named so that no host gets a note about it.
  await main([`${folder}/warm-up.ul`, "--target", "x64-linux", "--silent", "--output", "-"]);
  attempt(() => {
    writeFileSync(draft, seal(script.createCachedData()));
    renameSync(draft, cachePath);
  });
  attempt(() => rmSync(draft, { force: true }));
}

async function launch(): Promise<void> {
  const cachedData = readSealed(cachePath);
  // The build has made the bundle pure ASCII.
  const script = new Script(readFileSync(bundlePath, "latin1"), { filename: bundlePath, cachedData });
  const bundle = { exports: {} as Command };
  script.runInThisContext()(bundle, require, pathToFileURL(bundlePath).href);
  const command = bundle.exports;
  process.on("uncaughtException", (error) => process.exit(command.reportFault(error)));
  if (cachedData === undefined) await makeCache(script, command);
  command.allowTuning();
  process.exit(await command.main(process.argv.slice(2)));
}

launch();
