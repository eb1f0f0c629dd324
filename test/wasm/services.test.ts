/** The main thread's sockets, called directly, for what the platform layer promises and no program can show. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { expect, onTestFinished, test } from "vitest";
import { failure } from "../../src/host/errors.js";
import type { Address, Answer, Call } from "../../src/host/protocol.js";
import { ipBytes, ipText } from "../../src/host/services/addresses.js";
import { Services } from "../../src/host/services/index.js";
import { READABLE, TIMED_OUT, WOULD_BLOCK, WRITABLE } from "../../src/host/services/waiting.js";

const NEVER = 2n ** 63n - 1n;
const PAST = 0n;
const PIECE = new Uint8Array(65_536);

function loopback(port: number): Address {
  return { family: "ipv4", host: Uint8Array.of(127, 0, 0, 1), port };
}

function host() {
  const services = new Services();
  const opened: number[] = [];
  const call = async (request: Call): Promise<Answer> => services.serve(request);
  const open = async (request: Call): Promise<number> => {
    opened.push(Number(await call(request)));
    return opened[opened.length - 1];
  };
  onTestFinished(async () => {
    for (const descriptor of opened) await call({ kind: "close", descriptor });
  });
  const wait = (descriptor: number, wanted: number, deadline = NEVER) =>
    call({ kind: "wait", watches: [{ descriptor, wanted }], deadline });
  const send = (descriptor: number, bytes: Uint8Array) => call({ kind: "send", descriptor, bytes, hasMore: false });
  const receive = async (descriptor: number) => {
    const answer = await call({ kind: "receive", descriptor, count: PIECE.length });
    return typeof answer === "number" ? answer : Buffer.from(answer).toString();
  };
  const pair = async () => {
    const listener = await open({ kind: "listen", address: loopback(0) });
    const address = (await call({ kind: "address", descriptor: listener, isRemote: false })) as Uint8Array;
    const port = Buffer.from(address).readUInt16BE(1);
    const client = await open({ kind: "connect", address: loopback(port), hasDatagrams: false, deadline: NEVER });
    await wait(listener, READABLE);
    return { listener, client, server: await open({ kind: "accept", descriptor: listener }) };
  };
  return { call, open, wait, send, receive, pair };
}

test.each([
  ["1.2.3.255", "010203ff"],
  ["::", "0".repeat(32)],
  ["::1", `${"0".repeat(31)}1`],
  ["fe80::a:b%eth0", `fe80${"0".repeat(20)}000a000b`],
  ["1::", `0001${"0".repeat(28)}`],
  ["::ffff:127.0.0.1", `${"0".repeat(20)}ffff7f000001`],
  ["1:2:3:4:5:6:7:abcd", "0001000200030004000500060007abcd"],
])("the address %s turns into bytes and back", (text, hex) => {
  expect(Buffer.from(ipBytes(text)).toString("hex")).toBe(hex);
  expect(ipBytes(ipText(ipBytes(text)))).toEqual(ipBytes(text));
});

test("the system resolves localhost", async () => {
  const answer = await host().call({ kind: "resolve", host: "localhost", deadline: NEVER });
  expect(Buffer.from(answer as Uint8Array).toString("hex")).toMatch(/^(047f000001|100{31}1)+$/);
});

test("a poller gives a key once, to the thread that came last", async () => {
  const { call, open, send, pair } = host();
  const { client, server } = await pair();
  const poller = await open({ kind: "new poller" });
  const next = async (deadline: bigint) => {
    const answer = await call({ kind: "next ready", poller, deadline });
    return typeof answer === "number" ? answer : Buffer.from(answer).readBigInt64LE();
  };
  const watch = (key: bigint) =>
    call({ kind: "watch once", poller, watch: { descriptor: server, wanted: READABLE }, key });
  const [first, last] = [next(NEVER), next(NEVER)];
  await watch(1n << 62n);
  await send(client, Buffer.from("x"));
  expect([await last, await next(PAST)]).toEqual([1n << 62n, TIMED_OUT]);
  for (const key of [2n, 3n, 4n]) await watch(key);
  expect([await first, await next(PAST), await next(PAST)]).toEqual([2n, 4n, TIMED_OUT]);
});

test("after its reading is shut down, a socket gives what has arrived, and still sends", async () => {
  const { call, wait, send, receive, pair } = host();
  const { client, server } = await pair();
  expect([await receive(server), await wait(server, READABLE, PAST)]).toEqual([WOULD_BLOCK, TIMED_OUT]);
  await send(client, Buffer.from("early"));
  await wait(server, READABLE);
  await call({ kind: "shut down", descriptor: server, reading: true, writing: false });
  expect([await receive(server), await receive(server)]).toEqual(["early", ""]);
  await send(server, Buffer.from("why"));
  await wait(client, READABLE);
  expect(await receive(client)).toBe("why");
});

test("a peer that does not read holds the sender back, until that is shut down", async () => {
  const { call, wait, send, pair } = host();
  const { listener, server } = await pair();
  let sent = 0;
  while (sent < 64 << 20 && (await wait(server, WRITABLE, process.hrtime.bigint() + 50_000_000n)) !== TIMED_OUT) {
    sent += Number(await send(server, PIECE));
  }
  expect(sent).toBeLessThan(64 << 20);
  const waits = [wait(server, WRITABLE), wait(listener, READABLE)];
  for (const descriptor of [server, listener]) {
    await call({ kind: "shut down", descriptor, reading: true, writing: true });
  }
  expect(await Promise.all(waits)).toEqual([Uint8Array.of(WRITABLE), Uint8Array.of(READABLE)]);
  expect(await send(server, PIECE)).toBe(failure("EPIPE"));
  expect(await call({ kind: "accept", descriptor: listener })).toBe(failure("EINVAL"));
});

test("datagrams keep their bounds, and a refusal is reported", async () => {
  const { open, wait, send, receive } = host();
  const echo = createSocket("udp4").bind(0, "127.0.0.1");
  echo.on("message", (bytes, { port, address }) => echo.send(bytes, port, address));
  await once(echo, "listening");
  const address = loopback(echo.address().port);
  const socket = await open({ kind: "connect", address, hasDatagrams: true, deadline: NEVER });
  const next = () => wait(socket, READABLE).then(() => receive(socket));
  for (const text of ["one", "two"]) await send(socket, Buffer.from(text));
  expect([await next(), await next(), await receive(socket)]).toEqual(["one", "two", WOULD_BLOCK]);
  await once(echo.close(), "close");
  await send(socket, Buffer.from("three"));
  expect(await next()).toBe(failure("ECONNREFUSED"));
});

test("a reset that comes right behind some bytes is not taken for the end", async () => {
  const { open, wait, receive } = host();
  const peer = createServer().listen(0, "127.0.0.1");
  onTestFinished(() => void peer.close());
  await once(peer, "listening");
  const accepted = once(peer, "connection");
  const address = loopback((peer.address() as AddressInfo).port);
  const socket = await open({ kind: "connect", address, hasDatagrams: false, deadline: NEVER });
  const [far] = (await accepted) as [Socket];
  far.write("part");
  far.resetAndDestroy();
  const next = () => wait(socket, READABLE).then(() => receive(socket));
  expect([await next(), await next()]).toEqual(["part", failure("ECONNRESET")]);
});
