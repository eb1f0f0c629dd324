/** The script of the Worker. Only a Worker can be given a stack that is deep enough, and it may block. */
import * as fs from "node:fs";
import { setFlagsFromString } from "node:v8";
import { parentPort } from "node:worker_threads";
import { runCommand } from "./command.js";
import { codeOf, Exit } from "./errors.js";
import { fileFunctions } from "./files.js";
import { Guest } from "./guest.js";
import { type Job, MAILBOX_BYTES, MAILBOX_HEADER_BYTES, type Message, type Request, UNANSWERED } from "./protocol.js";
import { type Stream, systemStream } from "./streams.js";
import { basicFunctions } from "./wasi.js";

/** What a shell reports of a process that SIGPIPE has ended. */
const CLOSED_PIPE_STATUS = 141;
const TEST_RUNNER_DESCRIPTOR = 3;

function send(message: Message): void {
  parentPort?.postMessage(message);
}

/** A Worker that starts after this would find Node's code cache stale, so it is not done sooner. */
function tuneEngine(): void {
  // V8 would start with baseline code, and cannot leave that in the middle of a function such as a program's main loop.
  setFlagsFromString("--no-liftoff");
  // Later versions do both by themselves.
  const version = Number.parseInt(process.versions.v8, 10);
  if (version < 12) setFlagsFromString("--wasm-lazy-compilation");
  if (version < 13) setFlagsFromString("--experimental-wasm-branch-hinting");
}

function endingOnClosedPipe(stream: Stream): Stream {
  const write = (bytes: Uint8Array): number => {
    try {
      const count = stream.write(bytes);
      if (count > 0) return count;
    } catch (error) {
      if (codeOf(error) !== "EPIPE" && codeOf(error) !== "ECONNRESET") throw error;
    }
    throw new Exit(CLOSED_PIPE_STATUS);
  };
  return { ...stream, write };
}

function throughMainThread(stream: Stream, descriptor: number, mailbox: SharedArrayBuffer): Stream {
  const answer = new Int32Array(mailbox, 0, 1);
  const ask = (request: Request): number => {
    Atomics.store(answer, 0, UNANSWERED);
    send(request);
    Atomics.wait(answer, 0, UNANSWERED);
    return Atomics.load(answer, 0);
  };
  const read = (into: Uint8Array): number => {
    const count = ask({ kind: "read", count: Math.min(into.length, MAILBOX_BYTES - MAILBOX_HEADER_BYTES) });
    into.set(new Uint8Array(mailbox, MAILBOX_HEADER_BYTES, count));
    return count;
  };
  return { ...stream, read, write: (bytes) => ask({ kind: "write", descriptor, bytes: bytes.slice() }) };
}

/** Windows ignores the case of a variable's name, and calls `PATH` `Path`. A program may ask in capitals. */
function environment(): NodeJS.ProcessEnv {
  if (process.platform !== "win32") return process.env;
  const capitals = Object.entries(process.env).map(([name, value]) => [name.toUpperCase(), value]);
  return { ...Object.fromEntries(capitals), ...process.env };
}

function run({ bytes, args, terminals, mailbox, reportsToTestRunner }: Job): void {
  const standard = terminals.map((isTerminal, descriptor) => {
    const stream = systemStream(fs, descriptor, isTerminal);
    return isTerminal && mailbox ? throughMainThread(stream, descriptor, mailbox) : endingOnClosedPipe(stream);
  });
  const more = reportsToTestRunner ? [systemStream(fs, TEST_RUNNER_DESCRIPTOR)] : [];
  const guest = new Guest();
  const basics = basicFunctions(guest, { args, environment: environment() });
  send(runCommand(bytes, guest, { ...basics, ...fileFunctions(guest, fs, standard, more) }));
}

tuneEngine();
parentPort?.once("message", run);
