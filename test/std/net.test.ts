import { randomBytes } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, connect, createServer, isIP, isIPv4, type Socket } from "node:net";
import { networkInterfaces } from "node:os";
import { join } from "node:path";
import { buffer, text } from "node:stream/consumers";
import fc from "fast-check";
import { expect, onTestFinished, type TestContext } from "vitest";
import { scratch } from "../support/files.js";
import { ON_TARGETS, PLAIN, Program, STRESSED, testChecks, testWays } from "./builds.js";
import { RUNS, SEED } from "./support.js";

function requireIpv6(context: TestContext): void {
  const addresses = Object.values(networkInterfaces()).flat();
  if (!addresses.some(({ address }) => address === "::1")) context.skip("this machine has no ::1");
}

const program = testChecks("net_checks.ul", [...ON_TARGETS, STRESSED], (check, context) => {
  if (check.includes("ipv6")) requireIpv6(context);
});

for (const [host, written] of [
  ["127.0.0.1", "127.0.0.1"],
  ["::1", "[::1]"],
]) {
  testWays(ON_TARGETS, `Node can connect to ${host}`, async (way, context) => {
    if (host === "::1") requireIpv6(context);
    const running = await program.start(way, ["act_echo", `${written}:0`]);
    const port = Number((await running.line()).replace(`${written}:`, ""));
    const sent = randomBytes(3_000_000);
    expect((await buffer(connect({ host, port }).end(sent))).equals(sent)).toBe(true);
    expect(await running.ended).toMatchObject({ status: 0, stderr: "" });
  });

  testWays(ON_TARGETS, `Node can be reached at ${host}`, async (way, context) => {
    if (host === "::1") requireIpv6(context);
    const server = createServer().listen(0, host);
    onTestFinished(() => void server.close());
    await once(server, "listening");
    const connected = once(server, "connection") as Promise<[Socket]>;
    const running = await program.start(way, ["act_dial", `${written}:${(server.address() as AddressInfo).port}`]);
    const [socket] = await connected;
    const address = `${written}:${socket.remotePort}`;
    socket.write("hello\n");
    expect(await text(socket)).toBe(address);
    expect(await running.ended).toEqual({ status: 0, stdout: "hello", stderr: "" });
  });
}

testWays(ON_TARGETS, "Node can connect to a Unix socket", async (way) => {
  const path = join(scratch(), "socket");
  expect(await (await program.start(way, ["act_echo", `unix:${path}`])).line()).toBe(`unix:${path}`);
  expect(await text(connect(path).end("hello"))).toBe("hello");
});

const probe = Program.probing("net", "net_probe.ul");

/** A URL writes IPv6 as RFC 5952 does, except that it does not show an IPv4 address within as one. */
function canonical(address: string): string {
  if (isIP(address) === 0) return "none";
  if (isIPv4(address)) return address;
  const written = new URL(`http://[${address}]`).hostname.slice(1, -1);
  const halves = /^::ffff:(\w+):(\w+)$/.exec(written)?.slice(1);
  return halves?.flatMap((half) => [Number(`0x${half}`) >> 8, Number(`0x${half}`) & 255]).join(".") ?? written;
}

testWays([PLAIN], "addresses are read and written as Node does", async (way) => {
  const ipv4 = fc.ipV4();
  const group = fc.oneof(
    fc.constantFrom("0", "0", "00", "ffff", "FFFF", "1"),
    fc.nat(0xffff).map((n) => n.toString(16)),
  );
  const full = fc.array(group, { minLength: 8, maxLength: 8 }).map((groups) => groups.join(":"));
  const valid = fc.oneof(
    ipv4,
    fc.ipV6(),
    full,
    ipv4.map((address) => `::ffff:${address}`),
  );
  const damaged = fc
    .tuple(valid, fc.nat(40), fc.nat(2), fc.constantFrom("", ":", "::", ".", "0", "256", "g", "+", "-", "_", " ", "0x"))
    .map(([address, at, dropped, added]) => address.slice(0, at) + added + address.slice(at + dropped));
  const addresses = fc.sample(fc.oneof(valid, damaged), { seed: SEED, numRuns: RUNS * 2 });
  const answers = await probe.answers(way, addresses);
  expect(addresses.filter((address, at) => answers[at] !== canonical(address)).slice(0, 5)).toEqual([]);
});
