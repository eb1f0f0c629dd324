/** Builds the programs that test files, processes and sockets, once for each way, and runs them beside the test. */

import { type ChildProcessWithoutNullStreams, type SpawnOptions, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readdirSync, readFileSync, readlinkSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterAll, expect, onTestFinished, type TestContext } from "vitest";
import type { Input } from "../../src/driver/options.js";
import type { Host } from "../../src/source/host.js";
import { isNative, type TargetName } from "../../src/target.js";
import { fileHost } from "../../src/toolchain/host.js";
import { buildInput, type RunOptions } from "../support/compile.js";
import { variants } from "../support/depth.js";
import { SCRATCH_PREFIX, scratch } from "../support/files.js";
import { requireX64Linux } from "../support/host.js";
import type { Outcome } from "../support/process.js";
import { testTarget } from "../support/targets.js";
import { testWith } from "../support/tools.js";
import { PROGRAMS } from "./support.js";

/** The targets that have processes, sockets and signals. */
const TARGETS: TargetName[] = ["x64-linux", "arm64-linux", "wasm"];

/** A way to build a program. */
export interface Way extends RunOptions {
  readonly name: string;
  readonly platform: TargetName;
}

export const ON_TARGETS: Way[] = TARGETS.map((platform) => ({ name: platform, platform }));
export const [PLAIN, ARM] = ON_TARGETS;
export const STRESSED: Way = { ...PLAIN, name: "--gc-stress", gcStress: true };
export const UNOPTIMISED: Way = { ...PLAIN, name: "-O0", level: 0 };
export const DEBUG: Way = { ...PLAIN, name: "-g", debug: true };
export const WITH_C: Way = { ...PLAIN, name: "with C", libraries: ["m"] };

/** One test for each way, which runs only where the machine has what that needs. */
export function testWays(ways: Way[], name: string, body: (way: Way, context: TestContext) => unknown): void {
  for (const way of variants(ways)) {
    testWith(testTarget(way.platform).needs[way.libraries ? "c" : "run"], `${name} (${way.name})`, (context) => {
      if (isNative(way.platform)) requireX64Linux();
      return body(way, context);
    });
  }
}

/** A program that runs while the test goes on, and no longer. */
export class Running {
  readonly child: ChildProcessWithoutNullStreams;
  readonly ended: Promise<Outcome>;
  stdout = "";
  stderr = "";
  /** How much of `stdout` has been given out as lines. */
  #taken = 0;
  #wake = () => {};

  constructor([command, ...args]: string[], options: SpawnOptions = {}) {
    this.child = spawn(command, args, { ...options, stdio: "pipe" }) as ChildProcessWithoutNullStreams;
    // A program may end without reading its input.
    this.child.stdin.on("error", () => {});
    this.child.stdout.setEncoding("latin1").on("data", (text) => {
      this.stdout += text;
      this.#wake();
    });
    this.child.stdout.on("end", () => this.#wake());
    this.child.stderr.setEncoding("latin1").on("data", (text) => (this.stderr += text));
    this.ended = once(this.child, "close").then(([code, signal]) => {
      return { status: code ?? signal, stdout: this.stdout, stderr: this.stderr };
    });
    onTestFinished(() => void this.child.kill("SIGKILL"));
  }

  /** The next line of its output. */
  async line(): Promise<string> {
    while (!this.stdout.includes("\n", this.#taken)) {
      if (this.child.stdout.readableEnded)
        throw new Error(`the program has ended: ${JSON.stringify(await this.ended)}`);
      await new Promise<void>((resolve) => (this.#wake = resolve));
    }
    const line = this.stdout.slice(this.#taken, this.stdout.indexOf("\n", this.#taken));
    this.#taken += line.length + 1;
    return line;
  }

  /** Sends it a line, and gives the one that it answers. */
  ask(line: string): Promise<string> {
    this.child.stdin.write(`${line}\n`);
    return this.line();
  }

  /** How many it has open. Node's own do not count: it has some for each Worker, and opens a spare when it likes. */
  descriptors(): number {
    const folder = `/proc/${this.child.pid}/fd`;
    const isNode = this.child.spawnfile === process.execPath;
    const isNodesOwn = (target: string) => isNode && /^(anon_inode:|pipe:|\/dev\/null$)/.test(target);
    return readdirSync(folder).filter((name) => {
      try {
        return !isNodesOwn(readlinkSync(join(folder, name)));
      } catch {
        // It was closed after the listing.
        return false;
      }
    }).length;
  }

  finish(input: string | Uint8Array = ""): Promise<Outcome> {
    this.child.stdin.end(input);
    return this.ended;
  }
}

/** Create it at the top of a test file, at whose end its builds are removed. */
export class Program {
  readonly #built = new Map<Way, Promise<string>>();
  #folder?: string;

  constructor(
    private readonly input: Input,
    private readonly host: Host = fileHost,
  ) {
    afterAll(() => this.#folder && rmSync(this.#folder, { recursive: true, force: true }));
  }

  static named(name: string): Program {
    return new Program({ path: join(PROGRAMS, name) });
  }

  /** Calls `probe` in the file `name`, which joins a module of `std/` and so sees its private names. */
  static probing(module: string, name: string): Program {
    const folder = `${fileHost.stdFolder}/${module}`;
    const host: Host = {
      ...fileHost,
      readFile: (path) => fileHost.readFile(path === `${folder}/${name}` ? join(PROGRAMS, name) : path),
      listFolder: (path) => fileHost.listFolder(path)?.concat(path === folder ? [name] : []),
    };
    return new Program({ path: "main.ul", text: `import ${module}; try ${module}.probe();` }, host);
  }

  /** The words that run it. */
  async command(way: Way, args: string[] = []): Promise<string[]> {
    if (!this.#built.has(way)) this.#built.set(way, this.#build(way));
    const separator = isNative(way.platform) ? [] : ["--"];
    return [...testTarget(way.platform).launcher, await this.#built.get(way), ...separator, ...args];
  }

  async start(way: Way, args: string[] = [], options: SpawnOptions = {}): Promise<Running> {
    return new Running(await this.command(way, args), options);
  }

  /** Its answer to each line of input, which is one line too. */
  async answers(way: Way, lines: string[]): Promise<string[]> {
    const running = await this.start(way, [], { cwd: scratch() });
    const { status, stdout, stderr } = await running.finish(lines.map((line) => `${line}\n`).join(""));
    expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
    const answers = stdout.split("\n").slice(0, -1);
    expect(answers.length).toBe(lines.length);
    return answers;
  }

  async #build(way: Way): Promise<string> {
    this.#folder ??= mkdtempSync(SCRATCH_PREFIX);
    const path = join(this.#folder, `program${this.#built.size}${isNative(way.platform) ? "" : ".wasm"}`);
    writeFileSync(path, await buildInput(this.input, { ...way, host: this.host, verify: false }), { mode: 0o755 });
    return path;
  }
}

export const withoutMeantPanics = (stderr: string) => stderr.replace(/^.*panic: on purpose\n/gm, "");

/**
 * A program of functions, of which its first argument names the one to run. Each `fn check_…` becomes a test: in an empty
 * folder of its own, it must pass its asserts. Tests may run the functions `fn act_…` as they like.
 */
export function testChecks(name: string, ways: Way[], skip?: (check: string, context: TestContext) => void): Program {
  const path = join(PROGRAMS, name);
  const source = readFileSync(path, "utf8");
  const functions = [...source.matchAll(/^fn ((?:check|act)_\w+)( -> !)?/gm)];
  const arms = functions.map(([, each, canFail]) => `"${each}": ${canFail ? "try " : ""}${each}();`);
  const text = `${source}\nmatch os.args()[1]: { ${arms.join(" ")} _: panic("no such function"); }`;
  const program = new Program({ path, text });
  for (const [, check] of functions.filter(([, each]) => each.startsWith("check_"))) {
    testWays(ways, check.slice("check_".length).replaceAll("_", " "), async (way, context) => {
      // The checks read /proc, whatever their target.
      requireX64Linux();
      skip?.(check, context);
      const { status, stderr } = await (await program.start(way, [check], { cwd: scratch() })).finish();
      expect({ status, stderr: withoutMeantPanics(stderr) }).toEqual({ status: 0, stderr: "" });
    });
  }
  return program;
}

/** Strings of bytes are held as Latin-1, and passed to programs in hexadecimal. */
export const toHex = (bytes: string) => Buffer.from(bytes, "latin1").toString("hex");
export const fromHex = (hex: string) => Buffer.from(hex, "hex").toString("latin1");
