/** Starts a child, with its standard streams wired as the command says. */
import { type ChildProcess, type IOType, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { connect, createServer, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Command, Wiring } from "../protocol.js";
import { socketPath } from "./addresses.js";
import { Connection } from "./connection.js";
import { startFirst } from "./search.js";

const isWindows = process.platform === "win32";

export interface Spawned {
  readonly child: ChildProcess;
  /** This process's ends of the three standard streams, where they are pipes. */
  readonly pipes: readonly (Connection | undefined)[];
}

interface SocketPair {
  readonly ours: Socket;
  readonly theirs: Socket;
}

export async function spawnChild(command: Command): Promise<Spawned> {
  const [input, output, errors] = command.streams;
  const isMerged = output === "pipe" && errors === "merge";
  // Only one pipe for both streams keeps their order. Without it, the host merges two.
  const pair = isMerged && !isWindows ? await socketPair().catch(() => undefined) : undefined;
  const toOutput = pair?.theirs ?? stdioOf(output, 1);
  const stdio = [stdioOf(input, 0), toOutput, errors === "merge" ? toOutput : stdioOf(errors, 2)];
  try {
    const child = await startFirst(command, (path) => start(path, command, stdio));
    const [stdin, stdout, stderr] = child.stdio as (Socket | null)[];
    // Node would close it when the child ends, though a process that the child has started may still read it.
    child.stdin = null;
    const pipes = [
      stdin ? new Connection([], stdin) : undefined,
      isMerged ? reading(pair?.ours, stdout, stderr) : reading(stdout),
      isMerged ? undefined : reading(stderr),
    ];
    return { child, pipes };
  } catch (error) {
    pair?.ours.destroy();
    throw error;
  } finally {
    pair?.theirs.destroy();
  }
}

async function start(path: string, command: Command, stdio: (IOType | number | Socket)[]): Promise<ChildProcess> {
  const [argv0, ...args] = command.args;
  const cwd = command.folder === "" ? undefined : command.folder;
  const child = spawn(path, args, { argv0, cwd, env: environmentOf(command), stdio, detached: command.leadsGroup });
  await once(child, "spawn");
  return child;
}

function stdioOf(wiring: Wiring, stream: number): IOType | number {
  switch (wiring) {
    case "pipe":
      return "pipe";
    case "inherit":
      return stream;
    case "discard":
      return "ignore";
    case "merge":
    case "own output":
      return 1;
  }
}

function reading(...sockets: (Socket | null | undefined)[]): Connection | undefined {
  const sources = sockets.flatMap((socket) => socket ?? []);
  return sources.length === 0 ? undefined : new Connection(sources);
}

/** Of two names that Windows takes for one, the later wins, which is the one that the program has set. */
function environmentOf({ environment }: Command): NodeJS.ProcessEnv {
  const variables = new Map<string, [string, string]>();
  for (const entry of environment) {
    const end = entry.indexOf("=", 1);
    const name = entry.slice(0, end);
    variables.set(isWindows ? name.toUpperCase() : name, [name, entry.slice(end + 1)]);
  }
  return Object.fromEntries(variables.values());
}

/** Node has neither `pipe` nor `socketpair`, so the ends meet in a folder that only this user can enter. */
async function socketPair(): Promise<SocketPair> {
  const folder = mkdtempSync(join(tmpdir(), "ulp-"));
  const server = createServer({ pauseOnConnect: true });
  try {
    const path = socketPath(Buffer.from(join(folder, "pipe")));
    await once(server.listen(path), "listening");
    const ours = connect(path);
    const [[theirs]] = await Promise.all([once(server, "connection"), once(ours, "connect")]);
    return { ours, theirs };
  } finally {
    server.close();
    rmSync(folder, { recursive: true, force: true });
  }
}
