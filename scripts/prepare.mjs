// npm's `prepare`: builds the package, however it is being installed. Nothing from node_modules/ may be imported here.
import { execSync } from "node:child_process";
import { existsSync, lstatSync, mkdirSync, readFileSync, realpathSync, unlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

/** On Windows, only a shell can start npm. None of the words needs quoting. */
const npm = (...args) => execSync(`npm ${args.join(" ")}`, { encoding: "utf8" });

/**
 * To prepare a git URL, npm runs `npm install` in a temporary clone, and that inherits `--global`. So it fetches no
 * tools, and puts a link to the clone where the package is about to be unpacked. This puts the empty folder back.
 * It is also why the package has no `dependencies`: they would have been in the folder that the link replaced.
 */
function unlinkTemporaryClone() {
  const { name } = JSON.parse(readFileSync("package.json", "utf8"));
  const installed = join(npm("root", "--global").trim(), name);
  const isLink = existsSync(installed) && lstatSync(installed).isSymbolicLink();
  if (!isLink || realpathSync(installed) !== realpathSync(".")) return;
  unlinkSync(installed);
  mkdirSync(installed);
}

async function build() {
  if (!existsSync("node_modules/esbuild")) {
    npm(
      "ci",
      "--global=false",
      "--location=project",
      "--include=dev",
      "--ignore-scripts",
      "--no-dry-run",
      "--no-audit",
    );
  }
  await import("./build.mjs");
}

// After that inner install, npm runs `prepare` once more to pack the clone.
if (process.env._PACOTE_NO_PREPARE_) unlinkTemporaryClone();
// In a checkout, each `npx ulpc` runs `prepare` again.
else if (process.env.npm_command !== "exec" || !existsSync("dist/ulpc.cjs")) await build();
