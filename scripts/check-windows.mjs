// node scripts/check-windows.mjs NODE.EXE [TARBALL]: packs the package, and has that Node, with the npm beside it,
// install it and run windows-checks.mjs. Except on Windows, that happens under Wine, in a prefix of its own.
import { execSync, spawnSync } from "node:child_process";
import { closeSync, existsSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const needsWine = process.platform !== "win32";

function stop(message) {
  console.error(message);
  process.exit(2);
}

const given = process.argv.slice(2).map((path) => resolve(path));
if (given.length < 1 || given.length > 2) stop("usage: node scripts/check-windows.mjs NODE.EXE [TARBALL]");
for (const path of given) if (!existsSync(path)) stop(`there is no ${path}`);
if (needsWine && spawnSync("wine", ["--version"]).error) stop("cannot find wine; install it (`sudo apt install wine`)");

const work = mkdtempSync(join(tmpdir(), "ulpc-windows-"));
const env = {
  ...process.env,
  WINEPREFIX: join(work, "wine"),
  WINEDEBUG: "-all",
  // No offer to download .NET or a browser, and no entries in the desktop's menu.
  WINEDLLOVERRIDES: "mscoree,mshtml,winemenubuilder.exe=",
  LC_ALL: "C.UTF-8",
};

function pack() {
  const report = execSync(`npm pack --json --pack-destination "${work}"`, { cwd: root, encoding: "utf8" });
  return join(work, JSON.parse(report)[0].filename);
}

/** Node under Wine cannot use a Unix pipe as a standard stream, so the output goes by way of a file. */
function run(command, ...args) {
  const log = join(work, "log");
  const output = openSync(log, "w+");
  const { status } = spawnSync(command, args, { cwd: work, env, stdio: ["ignore", output, output] });
  closeSync(output);
  return { status, output: readFileSync(log, "utf8") };
}

try {
  const [node, tarball = pack()] = given;
  // A relative path means the same on both sides of Wine.
  const words = [join(root, "scripts/windows-checks.mjs"), tarball].map((path) => relative(work, path));
  // Node refuses to start on the Windows 7 that Wine claims to be at first.
  if (needsWine) run("winecfg", "-v", "win10");
  const { status, output } = run(...(needsWine ? ["wine"] : []), node, "--test-reporter=spec", ...words);
  process.stdout.write(output);
  if (status !== 0) console.error(`${node} ended with status ${status}`);
  process.exitCode = status ?? 1;
} finally {
  if (needsWine) run("wineserver", "--kill");
  rmSync(work, { recursive: true, force: true, maxRetries: 5 });
}
