/** The script of each Worker. Only a Worker can be given a stack that is deep enough, and it may block. */
import * as fs from "node:fs";
import { createRequire } from "node:module";
import { availableParallelism } from "node:os";
import { setFlagsFromString } from "node:v8";
import { parentPort, workerData } from "node:worker_threads";
import { callFunctions } from "./calls.js";
import { runCommand, runThread, type System } from "./command.js";
import { Descriptors } from "./descriptors.js";
import { codeOf, Exit } from "./errors.js";
import { fileExtensions } from "./file-extensions.js";
import { fileFunctions } from "./files.js";
import { behind } from "./gate.js";
import { Guest } from "./guest.js";
import { MAX_ANSWER_BYTES, Mailbox } from "./mailbox.js";
import { FIRST_ENDPOINT, type Job, type Message, type Setting, type WorkerData } from "./protocol.js";
import { type Machine, type Stream, systemStream } from "./streams.js";
import { basicFunctions } from "./wasi.js";

/** What a shell reports of a process that SIGPIPE has ended. */
const CLOSED_PIPE_STATUS = 141;
const TEST_RUNNER_DESCRIPTOR = 3;

const machine: Machine = {
  fs,
  platform: process.platform,
  isatty: (descriptor) => createRequire(process.execPath)("node:tty").isatty(descriptor),
};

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

function throughMainThread(stream: Stream, descriptor: number, mailbox: Mailbox): Stream {
  return {
    ...stream,
    read: (into) => mailbox.ask({ kind: "read", count: Math.min(into.length, MAX_ANSWER_BYTES) }, into),
    write: (bytes) => mailbox.ask({ kind: "write", descriptor, bytes: bytes.slice() }),
  };
}

/** Windows ignores the case of a variable's name, and calls `PATH` `Path`. A program may ask in capitals. */
function environment(): NodeJS.ProcessEnv {
  if (process.platform !== "win32") return process.env;
  const capitals = Object.entries(process.env).map(([name, value]) => [name.toUpperCase(), value]);
  return { ...Object.fromEntries(capitals), ...process.env };
}

function descriptorsOf(setting: Setting, mailbox: Mailbox): Descriptors {
  const standard = setting.terminals.map((isTerminal, descriptor) => {
    const stream = systemStream(fs, descriptor, isTerminal);
    return isTerminal && setting.relaysTerminals
      ? throughMainThread(stream, descriptor, mailbox)
      : endingOnClosedPipe(stream);
  });
  const more = setting.reportsToTestRunner ? [systemStream(fs, TEST_RUNNER_DESCRIPTOR)] : [];
  return new Descriptors(machine, setting.descriptors, standard, more);
}

function run(job: Job): void {
  const { setting } = job;
  const guest = new Guest();
  const { gate, mailbox: buffer }: WorkerData = workerData;
  const mailbox = new Mailbox(send, buffer);
  const descriptors = descriptorsOf(setting, mailbox);
  const files = behind(gate, fileFunctions(guest, descriptors));
  const system: System = {
    guest,
    wasi: {
      ...basicFunctions(guest, { args: setting.args, environment: environment() }),
      ...files,
      fd_close: (descriptor: number) =>
        descriptor < FIRST_ENDPOINT ? files.fd_close(descriptor) : mailbox.ask({ kind: "close", descriptor }),
    },
    extensions: { ...behind(gate, fileExtensions(guest, descriptors)), ...callFunctions(guest, mailbox) },
    cpuCount: availableParallelism,
    startThread: (thread) => mailbox.ask({ kind: "start", setting, thread }) === 1,
  };
  if (job.kind === "program") {
    tuneEngine();
    descriptors.openReserved();
  }
  const ending = job.kind === "program" ? runCommand(job.bytes, system) : runThread(job.thread, system);
  if (ending !== undefined) send(ending);
}

parentPort?.once("message", run);
