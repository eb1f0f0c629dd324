/**
 * The file that Node starts. It runs the bundled command from V8's code cache, which spares a small build the time of
 * parsing and compiling the compiler. Each version of Node makes its own cache, the first time that it runs,
 * and again if the cache is damaged. A script that has run before needs no compiler, and starts without the bundle.
 */
import { readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { Script } from "node:vm";
import { attempt } from "../toolchain/error.js";
import { readSealed, seal } from "../toolchain/sealed.js";

type Command = typeof import("./main.js");

const folder = import.meta.dirname;
const bundlePath = `${folder}/command.js`;
const cachePath = `${folder}/command-${process.version}-${process.arch}.cache`;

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

async function runBundle(args: readonly string[]): Promise<number> {
  const cachedData = readSealed(cachePath);
  // The build has made the bundle pure ASCII.
  const script = new Script(readFileSync(bundlePath, "latin1"), { filename: bundlePath, cachedData });
  const bundle = { exports: {} as Command };
  script.runInThisContext()(bundle, require, import.meta.url);
  const command = bundle.exports;
  process.on("uncaughtException", (error) => process.exit(command.reportFault(error)));
  if (cachedData === undefined) await makeCache(script, command);
  command.allowTuning();
  return command.main(args);
}

async function launch(): Promise<void> {
  const args = process.argv.slice(2);
  const status = args[0] === "run" ? await (await import("./rerun.js")).rerun(args.slice(1)) : undefined;
  process.exit(status ?? (await runBundle(args)));
}

launch();
