/** Runs the examples that are tools and servers, as their users would. */

import { once } from "node:events";
import { existsSync, linkSync, readFileSync, statSync, symlinkSync, writeFileSync } from "node:fs";
import { Agent, request } from "node:http";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { Rng } from "../random/rng.js";
import { ON_TARGETS, PLAIN, Program, type Running, testWays, type Way } from "../std/builds.js";
import { sampleTests } from "../support/depth.js";
import { ROOT, scratch } from "../support/files.js";
import { requireX64Linux } from "../support/host.js";
import { execute } from "../support/process.js";

sampleTests(2);

const [LOG_REPORT, TASK_RUNNER, KV_SERVER] = ["log_report", "task_runner", "kv_server"].map(
  (name) => new Program({ path: join(ROOT, "examples", name) }),
);

const rng = new Rng(1);
const below = (bound: number) => rng.between(0, bound - 1);

async function untilSaid(running: Running, pattern: RegExp): Promise<RegExpExecArray> {
  for (;;) {
    const found = pattern.exec(running.stderr);
    if (found) return found;
    const ended = await Promise.race([running.ended, once(running.child.stderr, "data").then(() => undefined)]);
    if (ended && !pattern.test(running.stderr)) throw new Error(`the program has ended: ${JSON.stringify(ended)}`);
  }
}

describe("log_report", () => {
  const hits = Array.from({ length: 60_000 }, () => ({
    at: Date.UTC(2026, 1, 27) + below(4 * 86_400) * 1000,
    path: `/${rng.pick(["api", "api", "img"])}/${below(below(30) + 1)}`,
    status: rng.pick([200, 200, 200, 304, 404, 500]),
    bytes: below(3) * below(1 << 20),
  }));
  const lineOf = ({ at, path, status, bytes }) => {
    const [, day, month, year, clock] = new Date(at + 330 * 60_000).toUTCString().split(" ");
    return `192.0.2.1 - - [${day}/${month}/${year}:${clock} +0530] "GET ${path}?q=\\"1 HTTP/1.1" ${status} ${bytes || "-"} "-" "a b"`;
  };

  function reportOf(chosen: typeof hits): string {
    const counts = (keyOf) => {
      const all = new Map<string, number>();
      for (const hit of chosen) all.set(keyOf(hit), (all.get(keyOf(hit)) ?? 0) + 1);
      return [...all].sort(([a], [b]) => (a < b ? -1 : 1));
    };
    const rows = (pairs) => pairs.map(([key, count]) => `${String(count).padStart(10)}  ${key}\n`).join("");
    const days = counts(
      ({ at }) => `${new Date(at).toISOString().slice(0, 10)} ${new Date(at).toUTCString().slice(0, 3)}`,
    );
    const paths = counts(({ path }) => path).sort(([, a], [, b]) => b - a);
    return [
      `${chosen.length} requests in 2 files, ${chosen.reduce((sum, { bytes }) => sum + bytes, 0)} bytes sent\n`,
      `By day, in UTC\n${rows(days)}`,
      `By status\n${rows(counts(({ status }) => status))}`,
      `By path\n${rows(paths.slice(0, 3))}`,
    ].join("\n");
  }

  testWays(ON_TARGETS, "counts each line of each file once, across parts and links", async (way) => {
    const lines = hits.map(lineOf);
    const cwd = scratch({
      "logs/large.log": `${lines.slice(100).join("\n")}\n`,
      "logs/old/small.log": `\ufeff${lines.slice(0, 100).join("\r\n")}\r\n\r\nnot a request`,
      "logs/notes.txt": lines[0],
    });
    expect(statSync(join(cwd, "logs/large.log")).size).toBeGreaterThan(4 << 20);
    linkSync(join(cwd, "logs/old/small.log"), join(cwd, "logs/same.log"));
    symlinkSync("..", join(cwd, "logs/old/loop"));
    const args = [
      "logs",
      "-n3",
      "--since",
      "2026-02-28",
      "--until=2026-03-02T06:00:00+01:00",
      "--path",
      "^/api/",
      "logs/large.log",
    ];
    const { status, stdout, stderr } = await (await LOG_REPORT.start(way, args, { cwd })).finish();
    const chosen = hits.filter(
      ({ at, path }) => at >= Date.UTC(2026, 1, 28) && at < Date.UTC(2026, 2, 2, 5) && path.startsWith("/api/"),
    );
    expect({ status, stdout }).toEqual({ status: 0, stdout: reportOf(chosen) });
    expect(stderr).toMatch(/^log_report: left out 1 lines .* of logs\/old\/small.log\n$/);
  });

  testWays([PLAIN], "says what is wrong with its input", async (way) => {
    const cwd = scratch({ "other.log": "hello\n" });
    for (const [args, status, message] of [
      [["missing"], 1, 'cannot examine "missing": no such file'],
      [["other.log"], 1, "no line is in the format of an access log"],
      [["other.log", "--path", "("], 1, "log_report: "],
      [["other.log", "--since", "March"], 2, "--since"],
    ]) {
      const outcome = await (await LOG_REPORT.start(way, args, { cwd })).finish();
      expect(outcome).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
    }
  });
});

describe("task_runner", () => {
  const shell = (script: string, ...after: string[]) => ({ run: ["sh", "-c", script], after });
  const awaiting = (file: string) => `until [ -e ${file} ]; do sleep 0.02; done`;
  const start = async (way: Way, jobs: object, ...args: string[]) => {
    const cwd = scratch({ "jobs.json": JSON.stringify(jobs) });
    return { cwd, running: await TASK_RUNNER.start(way, ["-j3", ...args], { cwd }) };
  };

  testWays(ON_TARGETS, "runs jobs side by side, and each after those that it needs", async (way) => {
    // Neither of the first two can end unless the other runs too.
    const jobs = {
      last: shell("cat a b; head -c 200000 /dev/zero >&2", "a", "b"),
      a: shell(`echo A >a; ${awaiting("b")}`),
      b: shell(`echo B >b; ${awaiting("a")}`),
      unwanted: shell("echo never"),
    };
    const { status, stdout } = await (await start(way, jobs, "last")).running.finish();
    expect({ status, stdout }).toEqual({ status: 0, stdout: `A\nB\n${"\0".repeat(200_000)}` });
  });

  testWays([PLAIN], "starts nothing after a failure, or for a plan that cannot work", async (way) => {
    for (const [jobs, status, message] of [
      [{ a: shell("exit 3"), b: shell("echo never", "a") }, 1, "[a] failed with status 3"],
      [{ a: { run: ["no-such-program"] } }, 1, 'cannot run "no-such-program"'],
      [{ a: shell("echo never", "b"), b: shell("", "a") }, 2, "a -> b -> a"],
      [{ a: shell("echo never", "c") }, 2, 'there is no job "c"'],
    ]) {
      const outcome = await (await start(way, jobs)).running.finish();
      expect(outcome).toEqual({ status, stdout: "", stderr: expect.stringContaining(message) });
    }
  });

  testWays(ON_TARGETS, "on Ctrl-C it ends every job, with all that it has started", async (way) => {
    const jobs = {
      polite: shell("trap 'echo tidied; exit' TERM; sleep 600 & echo $! >p; mv p polite; wait"),
      deaf: shell("trap '' TERM; sleep 600 & echo $! >d; mv d deaf; wait"),
      witness: shell(`${awaiting("polite")}; ${awaiting("deaf")}`),
      later: shell("touch later", "polite"),
    };
    const { cwd, running } = await start(way, jobs, "--grace=1500");
    await untilSaid(running, /\[witness\] done/);
    running.child.kill("SIGINT");
    const { status, stdout, stderr } = await running.ended;
    expect({ status, stdout }).toEqual({ status: 130, stdout: "tidied\n" });
    expect(stderr).toMatch(/\[polite\] stopped\n\[deaf\] killed\n$/);
    expect(existsSync(join(cwd, "later"))).toBe(false);
    for (const name of ["polite", "deaf"]) {
      // An orphan stays a zombie until process 1 has waited for it, but by then its command line is empty.
      const id = readFileSync(join(cwd, name), "utf8").trim();
      expect(execute("cat", [`/proc/${id}/cmdline`]).stdout).toBe("");
    }
  });
});

describe("kv_server", () => {
  async function start(way: Way, cwd: string) {
    const running = await KV_SERVER.start(way, ["--address", "127.0.0.1:0"], { cwd });
    const [, port] = await untilSaid(running, /listening on .*:(\d+)\n/);
    const agent = new Agent({ keepAlive: true });
    const call = (method: string, key: string, body?: string) =>
      new Promise<[number, string]>((resolve, reject) => {
        const sent = request({ host: "127.0.0.1", port, method, path: `/${key}`, agent }, (response) => {
          response.toArray().then((pieces) => resolve([response.statusCode, pieces.join("")]), reject);
        });
        sent.on("error", reject).end(body);
      });
    return { running, call };
  }

  testWays(ON_TARGETS, "stores, lists and deletes, and stops cleanly", async (way) => {
    const { running, call } = await start(way, scratch());
    expect(await call("PUT", "a%20b", "one")).toEqual([204, ""]);
    expect(await call("PUT", "empty", "")).toEqual([204, ""]);
    expect(await call("GET", "a%20b")).toEqual([200, "one"]);
    expect(await call("GET", "")).toEqual([200, '["a b","empty"]']);
    expect(await call("DELETE", "empty")).toEqual([204, ""]);
    expect(await call("GET", "empty")).toEqual([404, ""]);
    expect(await call("POST", "a")).toEqual([405, ""]);
    running.child.kill("SIGINT");
    expect((await running.ended).status).toBe(0);
  });

  /** For a long run, set KV_KILLS. */
  const kills = Number(process.env.KV_KILLS ?? 12);

  test("loses no acknowledged write when it is killed at random moments", { timeout: kills * 10_000 }, async () => {
    requireX64Linux();
    const cwd = scratch();
    // For each key: what was last acknowledged, and after it any write whose answer never came.
    const possible = new Map<string, (string | undefined)[]>();
    let [written, acknowledged] = [0, 0];
    for (let round = 0; round <= kills; round++) {
      const { running, call } = await start(PLAIN, cwd);
      for (const [key, values] of possible) {
        const [status, body] = await call("GET", key);
        const found = status === 404 ? undefined : body;
        expect(values.includes(found), `${key} after ${round} kills`).toBe(true);
        possible.set(key, [found]);
      }
      const lastWrite = written + 1 + below(150);
      const write = async (client: number) => {
        for (;;) {
          const key = `${client}-${below(5)}`;
          const value = below(6) === 0 ? undefined : `${written}.`.repeat(1 + below(rng.pick([10, 20_000])));
          if (++written === lastWrite) setTimeout(() => running.child.kill("SIGKILL"), below(4));
          possible.set(key, [...(possible.get(key) ?? [undefined]), value]);
          const answer = await call(value === undefined ? "DELETE" : "PUT", key, value).catch(() => undefined);
          if (answer === undefined) return;
          expect(value === undefined ? [204, 404] : [204]).toContain(answer[0]);
          possible.set(key, [value]);
          acknowledged++;
        }
      };
      await Promise.all(Array.from({ length: 8 }, (_, client) => write(client)));
      expect((await running.ended).status).toBe("SIGKILL");
    }
    expect(acknowledged).toBeGreaterThan(kills);
  });

  testWays([PLAIN], "drops a record that is cut short, but refuses a damaged log and leaves it alone", async (way) => {
    const cwd = scratch();
    const path = join(cwd, "kv.log");
    const first = await start(way, cwd);
    await first.call("PUT", "a", "one");
    const { size } = statSync(path);
    await first.call("PUT", "b", "two");
    first.running.child.kill("SIGKILL");
    await first.running.ended;
    const whole = readFileSync(path);

    for (let end = size; end < whole.length; end += 3) {
      writeFileSync(path, whole.subarray(0, end));
      const { running, call } = await start(way, cwd);
      expect(await call("GET", "")).toEqual([200, '["a"]']);
      expect(statSync(path).size).toBe(size);
      running.child.kill("SIGKILL");
    }
    for (let at = 0; at < size; at++) {
      const damaged = whole.map((byte, index) => (index === at ? byte ^ 0x40 : byte));
      writeFileSync(path, damaged);
      const outcome = await (await KV_SERVER.start(way, ["--address", "127.0.0.1:0"], { cwd })).finish();
      expect(outcome).toMatchObject({ status: 1, stderr: expect.stringMatching(/damaged|not a log/) });
      expect(readFileSync(path)).toEqual(damaged);
    }
  });
});
