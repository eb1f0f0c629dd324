import { spawn } from "node:child_process";
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { ROOT, scratch } from "../support/files.js";
import { execute, type Outcome, ULPC, ulpc, withoutHostNote } from "../support/process.js";

export const HELLO = 'println "hello";\n';
export const QUIET = { status: 0, stdout: "", stderr: "" };
export const GREETED = { ...QUIET, stdout: "hello\n" };

export function complaint(message: string, status = 1): Outcome {
  return { status, stdout: "", stderr: `ulpc: error: ${message}\n` };
}

/** A folder of files to run `ulpc` in, with a temporary folder of its own. */
export function project(files: Record<string, string | Uint8Array> = { "hello.ul": HELLO }) {
  const cwd = scratch(files);
  const TMPDIR = scratch();
  const env = { ...process.env, TMPDIR };
  return {
    path: (name: string) => join(cwd, name),
    read: (name: string) => readFileSync(join(cwd, name), "utf8"),
    bytes: (name: string) => readFileSync(join(cwd, name)),
    names: () => readdirSync(cwd).sort(),
    temporaries: () => readdirSync(TMPDIR),
    ulpc: (...args: string[]) => ulpc(args, { cwd, env }),
    ulpcWith: (options, ...args: string[]) => ulpc(args, { cwd, ...options, env: { ...env, ...options.env } }),
    run: (program: string, ...args: string[]) => execute(program, args, { cwd, env }),
    /** Runs a line of `sh`, in which `ulpc` is the command. */
    shell: (line: string) =>
      execute("sh", ["-c", `node=$0 main=$1; ulpc() { "$node" "$main" "$@"; }; ${line}`, process.execPath, ULPC], {
        cwd,
        env,
      }),
    /** Starts `ulpc` without waiting for it. */
    start(...args: string[]) {
      const child = spawn(process.execPath, [ULPC, ...args], { cwd, env });
      onTestFinished(() => void child.kill("SIGKILL"));
      const said = { stdout: "", stderr: "" };
      for (const name of ["stdout", "stderr"]) child[name].on("data", (bytes) => (said[name] += bytes));
      const ended = new Promise<Outcome>((done) =>
        child.on("close", (status, signal) =>
          done({ status: status ?? String(signal), ...said, stderr: withoutHostNote(said.stderr) }),
        ),
      );
      return { child, said, ended };
    },
  };
}

/** Copies the built package, and nothing that it might borrow from the checkout. Gives the path of its command. */
export function installAt(folder: string): string {
  for (const part of ["dist", "std", "package.json"]) cpSync(join(ROOT, part), join(folder, part), { recursive: true });
  return join(folder, "dist/ulpc.cjs");
}
