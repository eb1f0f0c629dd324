/** Name lookups, against a name server on loopback. */
import fc from "fast-check";
import { expect, test } from "vitest";
import { scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { requireTools } from "../support/tools.js";
import { ON_TARGETS, PLAIN, Program, Running, testWays } from "./builds.js";
import {
  A,
  AAAA,
  CNAME,
  encodeName,
  NO_SUCH_NAME,
  type Query,
  SERVER_FAILURE,
  startNameServer,
  TRUNCATED,
} from "./name-server.js";
import { RUNS, SEED } from "./support.js";

const LOOKUP = Program.named("lookup.ul");
const v4 = (last: number) => Buffer.from([192, 0, 2, last]);
const v6 = (last: number) => Buffer.from(`20010db8${last.toString(16).padStart(24, "0")}`, "hex");

function zone({ name, type, isStream, reply }: Query): Buffer[] {
  const own = (last: number) => reply(type === A ? [[undefined, A, v4(last)]] : []);
  switch (name) {
    case "both.test":
      return [reply([[undefined, type, type === A ? v4(1) : v6(1)]])];
    case "six.test":
      return [reply(type === AAAA ? [[undefined, AAAA, v6(6)]] : [])];
    case "alias.test":
      return [
        reply([
          ["stranger.test", A, v4(66)],
          ["Real.Test", A, v4(2)],
          ["middle.test", CNAME, encodeName("real.test")],
          [undefined, CNAME, encodeName("middle.test")],
        ]),
      ];
    case "circle.test":
      return [reply([[undefined, CNAME, encodeName("circle.test")]])];
    case "long.test":
      return [isStream ? own(3) : reply([], TRUNCATED)];
    case "forged.test": {
      const [otherNumber, otherName] = [own(66), own(66)];
      otherNumber.writeUInt16BE(otherNumber.readUInt16BE(0) ^ 1);
      otherName.write("x", 13);
      // The two questions may have drawn neighbouring numbers, but their types differ.
      return [otherNumber, otherName, own(66).subarray(0, 20), own(4)];
    }
    case "broken.test":
      return [reply([], SERVER_FAILURE)];
    case "silent.test":
      return [];
    case "db.office.test":
      return [own(5)];
    default:
      return [reply([], NO_SUCH_NAME)];
  }
}

testWays(ON_TARGETS, "answers, aliases, long answers, forgeries and failures", async (way) => {
  const server = await startNameServer(zone);
  const failing = await startNameServer(({ reply }) => [reply([], SERVER_FAILURE)]);
  const cases = [
    [`both.test 0 ${server}`, "192.0.2.1 2001:db8::1"],
    [`BOTH.test. 0 ${failing} ${server}`, "192.0.2.1 2001:db8::1"],
    [`six.test 0 ${server}`, "2001:db8::6"],
    [`alias.test 0 ${server}`, "192.0.2.2"],
    [`circle.test 0 ${server}`, "NotFound"],
    [`long.test 0 ${server}`, "192.0.2.3"],
    [`forged.test 0 ${server}`, "192.0.2.4"],
    [`missing.test 0 ${server}`, "NotFound"],
    [`broken.test 0 ${server}`, "Other"],
    [`silent.test 100 ${server}`, "TimedOut"],
    [`LocalHost 0 ${server}`, "127.0.0.1 ::1"],
    [`0:0::1 0 ${server}`, "::1"],
    ...["a..test", "127.1", "a/b.test", `${"a".repeat(64)}.test`, `${"a.".repeat(127)}test`, ""].map((host) => [
      `${host} 0 ${server}`,
      "Invalid",
    ]),
    ["both.test 0 nowhere", "Invalid"],
  ];
  const answers = await LOOKUP.answers(
    way,
    cases.map(([line]) => line),
  );
  expect(answers).toEqual(cases.map(([, answer]) => answer));
});

testWays([PLAIN], "a damaged answer is ignored or understood, and never a panic", async (way) => {
  const edit = fc.tuple(fc.nat(), fc.oneof(fc.nat(255), fc.constantFrom(0, 12, 0xc0, 63, 64)));
  const damages = fc.sample(fc.array(edit, { minLength: 1, maxLength: 4 }), { seed: SEED, numRuns: RUNS });
  const server = await startNameServer(({ name, reply }) => {
    const sound = reply([
      [undefined, CNAME, encodeName("real.test")],
      ["real.test", A, v4(1)],
    ]);
    const damaged = Buffer.from(sound);
    // The flags stay, or the server would be asked again.
    for (const [at, byte] of damages[Number.parseInt(name, 10)]) damaged[4 + (at % (damaged.length - 4))] = byte;
    return [damaged, sound];
  });
  const lines = await LOOKUP.answers(
    way,
    damages.map((_, index) => `${index}.test 0 ${server}`),
  );
  expect(lines.filter((line) => !/^(NotFound|\d+\.\d+\.\d+\.\d+)$/.test(line))).toEqual([]);
  expect(lines).toContain("192.0.2.1");
});

test("the system's hosts come first, and then its name servers, with its search domains", async (context) => {
  requireTools(context, "unshare", "mount");
  const unshare = ["unshare", "--user", "--map-root-user", "--mount"];
  if (execute(unshare[0], [...unshare.slice(1), "true"]).status !== 0)
    context.skip("this machine allows no new namespace");
  const asked: string[] = [];
  const server = await startNameServer((query) => {
    if (query.type === A) asked.push(query.name);
    return zone(query);
  });
  const cwd = scratch({
    hosts:
      "# 192.0.2.66 printer\r\n2001:db8::9\tPrinter\r\n192.0.2.9 printer.office.test printer # both.test\r\nnonsense printer\n",
    "resolv.conf": `; made by a test\nnameserver ${server}\nsearch home.test office.test.\noptions edns0 ndots:1 attempts:1\n`,
  });
  const script = 'mount --bind hosts /etc/hosts && mount --bind resolv.conf /etc/resolv.conf && exec "$0"';
  const command = [...unshare, "sh", "-c", script, ...(await LOOKUP.command(PLAIN))];
  const outcome = await new Running(command, { cwd }).finish("printer 0\ndb 0\nboth.test 0\ndb. 0\nno.test 0\n");
  expect(outcome.stderr).toBe("");
  expect(outcome.stdout).toBe("192.0.2.9 2001:db8::9\n192.0.2.5\n192.0.2.1 2001:db8::1\nNotFound\nNotFound\n");
  expect(asked.join(" ")).toBe(
    "db.home.test db.office.test both.test db no.test no.test.home.test no.test.office.test",
  );
});
