import { once } from "node:events";
import { chmodSync, readdirSync, statSync, utimesSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect } from "vitest";
import { scratch } from "../support/files.js";
import { requireTools } from "../support/tools.js";
import {
  DEBUG,
  ON_TARGETS,
  PLAIN,
  Program,
  Running,
  STRESSED,
  testChecks,
  testWays,
  UNOPTIMISED,
  WITH_C,
} from "./builds.js";
import { RUNS, SEED } from "./support.js";

const program = testChecks("os_checks.ul", [...ON_TARGETS, STRESSED]);

testWays(ON_TARGETS, "stat reports what Node has set", async (way) => {
  const cwd = scratch({ file: "1234567" });
  chmodSync(join(cwd, "file"), 0o2751);
  utimesSync(join(cwd, "file"), 0, 4_000_000_000.25);
  const { stdout } = await (await program.start(way, ["act_describe", "file"], { cwd })).finish();
  expect(stdout).toBe(`7 ${0o2751} 4000000000250 ${cwd}\n`);
});

testWays(ON_TARGETS, "temporary folders are new, private and where TMPDIR says", async (way) => {
  const TMPDIR = scratch();
  const { stdout } = await (
    await program.start(way, ["act_make_temp_dirs"], { env: { ...process.env, TMPDIR } })
  ).finish();
  const made = readdirSync(TMPDIR).map((name) => join(TMPDIR, name));
  expect(stdout.trimEnd().split("\n").sort()).toEqual(made.sort());
  expect(made.map((path) => [path.includes("/mine-"), statSync(path).mode & 0o777])).toEqual([
    [true, 0o700],
    [true, 0o700],
  ]);
});

testWays([PLAIN], "running out of descriptors is a failure", async (way) => {
  const command = await program.command(way, ["act_run_out_of_descriptors"]);
  const outcome = await new Running(["sh", "-c", 'ulimit -n 40; exec "$@"', "sh", ...command]).finish();
  expect(outcome).toEqual({ status: 0, stdout: "", stderr: "" });
});

testWays(ON_TARGETS, "io.stdin goes on where read_line has stopped, and copy passes each piece on", async (way) => {
  const relay = await program.start(way, ["act_relay_input"]);
  expect([await relay.ask("one\ntwo"), await relay.line(), await relay.ask("three")]).toEqual(["one", "two", "three"]);
  const rest = "x".repeat(200_000);
  expect(await relay.finish(rest)).toEqual({ status: 0, stdout: `one\ntwo\nthree\n${rest}`, stderr: "200010" });
});

describe("a file that is edited", () => {
  const PATTERN = Buffer.from("0123456789abcdefghijklmnopqrstuvwxyz\n".repeat(2000));

  function fingerprint(bytes: Buffer): string {
    const zipped = gzipSync(bytes, { level: 0 });
    return `${bytes.length}/${zipped.readUInt32LE(zipped.length - 8)}`;
  }

  /** A file with no buffer at all. */
  function model(steps: [string, number][]): string {
    let [content, place] = [Buffer.alloc(0), 0];
    const resize = (size: number) => (content = Buffer.concat([content, Buffer.alloc(0)], size));
    const read = (count: number) => {
      const bytes = content.subarray(place, place + count);
      place += bytes.length;
      return bytes;
    };
    const seek = (to: number) => {
      if (to < 0) return "failed";
      place = to;
      return String(to);
    };
    const results = steps.map(([step, number]) => {
      if (step === "read") return fingerprint(read(number));
      if (step === "all") return fingerprint(read(content.length));
      if (step === "size") return String(content.length);
      if (step === "start") return seek(number);
      if (step === "here") return seek(place + number);
      if (step === "end") return seek(content.length + number);
      if (step === "line") {
        if (place >= content.length) return "none";
        const end = content.indexOf("\n", place);
        return fingerprint(end < 0 ? read(content.length) : read(end + 1 - place).subarray(0, -1));
      }
      if (step === "truncate") resize(number);
      if (step === "write" && number > 0) {
        if (place + number > content.length) resize(place + number);
        place += PATTERN.copy(content, place, 0, number);
      }
      return "done";
    });
    return [...results, fingerprint(content)].join(" ");
  }

  // The buffers hold 32768 bytes.
  const size = fc.oneof({ weight: 5, arbitrary: fc.nat(90) }, fc.integer({ min: 32_760, max: 32_776 }), fc.nat(70_000));
  const step = fc.oneof(
    fc.tuple(fc.constantFrom("write", "read"), size),
    fc.tuple(fc.constantFrom("write", "line", "all", "flush", "size", "truncate", "start"), size),
    fc.tuple(
      fc.constantFrom("start", "here", "end"),
      fc.oneof(
        size,
        size.map((number) => -number),
      ),
    ),
  );

  testWays(ON_TARGETS, "behaves as one without buffers", async (way) => {
    const scripts = fc.sample(fc.array(step, { minLength: 1, maxLength: 30, size: "max" }), {
      seed: SEED,
      numRuns: RUNS / 10,
    });
    const editor = await program.start(way, ["act_edit"], { cwd: scratch() });
    for (const steps of scripts) {
      const script = steps.map((each) => each.join(":")).join(" ");
      expect(await editor.ask(script), script).toBe(model(steps));
    }
  });
});

describe("signals", () => {
  const signals = Program.named("signals.ul");
  const WAYS = [...ON_TARGETS, UNOPTIMISED, DEBUG, WITH_C];

  testWays(WAYS, "each channel gets each of its own, while the program reads", async (way) => {
    const running = await signals.start(way);
    for (const line of ["catch", "catch User1 Interrupt", "catch User1"]) await running.ask(line);
    for (const [signal, name, channels] of [
      ["SIGTERM", "Terminate", [0]],
      ["SIGUSR1", "User1", [1, 2]],
      ["SIGINT", "Interrupt", [0, 1]],
      ["SIGUSR1", "User1", [2, 1]],
    ] as const) {
      running.child.kill(signal);
      for (const channel of channels) expect(await running.ask(`receive ${channel}`)).toBe(name);
    }
    expect(await running.finish()).toMatchObject({ status: 0, stderr: "" });
  });

  testWays(WAYS, "one has its usual effect only when all its channels are closed", async (way) => {
    const running = await signals.start(way);
    for (const line of ["catch", "catch Terminate", "close 0"]) await running.ask(line);
    running.child.kill("SIGTERM");
    expect(await running.ask("receive 1")).toBe("Terminate");
    await running.ask("close 1");
    running.child.kill("SIGTERM");
    expect(await running.ended).toMatchObject({ status: "SIGTERM", stderr: "" });
  });

  testWays(WAYS, "they shorten no sleep and disturb no computation", async (way) => {
    const running = await signals.start(way);
    for (const line of ["catch User1", "catch User2", "catch User2"]) await running.ask(line);
    const storm = setInterval(() => running.child.kill("SIGUSR1"), 1);
    once(running.child, "close").then(() => clearInterval(storm));
    expect([await running.ask("sleep 60"), await running.line()]).toEqual(["sleeping", "true"]);
    expect(await running.ask("churn 1")).toBe("churning");
    await sleep(40);
    running.child.kill("SIGUSR2");
    expect(await running.line()).toBe("true true");
  });

  testWays([PLAIN], "those that nobody has received end with their channel", async (way) => {
    const running = await signals.start(way);
    for (const line of ["catch User1", "catch User1", "catch User2"]) await running.ask(line);
    for (let count = 0; count < 100; count++) {
      running.child.kill("SIGUSR1");
      await running.ask("receive 1");
    }
    for (const line of ["close 1", "close 0", "catch User1"]) await running.ask(line);
    running.child.kill("SIGUSR1");
    expect(await running.ask("receive 3")).toBe("User1");
    expect(await running.finish()).toMatchObject({ status: 0 });
  });

  testWays([PLAIN], "channels that are opened and closed leave no threads behind", async (way) => {
    const running = await signals.start(way);
    for (let count = 0; count < 100; count++) await running.ask(`close ${await running.ask("catch")}`);
    await running.ask("catch");
    // Up to 16 stay for later tasks.
    while (readdirSync(`/proc/${running.child.pid}/task`).length > 20) await sleep(5);
    running.child.kill("SIGINT");
    expect(await running.ask("receive 100")).toBe("Interrupt");
  });

  testWays([PLAIN], "one that was ignored is ignored again", async (way, context) => {
    requireTools(context, "nohup");
    const running = new Running(["nohup", ...(await signals.command(way))]);
    for (const line of ["catch Hangup", "close 0"]) await running.ask(line);
    for (const _ of [1, 2]) {
      running.child.kill("SIGHUP");
      expect([await running.ask("sleep 20"), await running.line()]).toEqual(["sleeping", "true"]);
    }
    expect(await running.finish()).toMatchObject({ status: 0 });
  });

  testWays([PLAIN], "Kill cannot be caught", async (way) => {
    const { status, stderr } = await (await signals.start(way)).finish("kill\n");
    expect([status, stderr]).toEqual([1, expect.stringMatching(/^signals\.ul:.*the signal Kill cannot be caught\n$/)]);
  });
});
