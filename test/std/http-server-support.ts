/** Starts the server of programs/http_server.ul, and writes requests for it. */
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "vitest";
import { Program, testWays, type Way } from "./builds.js";
import { Peer } from "./http-support.js";

export const program = Program.named("http_server.ul");

export const head = (line: string, ...fields: string[]) =>
  [`${line} HTTP/1.1`, "Host: localhost", ...fields, "", ""].join("\r\n");
export const get = (target: string, ...fields: string[]) => head(`GET ${target}`, ...fields);
export const post = (target: string, body: string) => head(`POST ${target}`, `Content-Length: ${body.length}`) + body;
export const chunked = (target: string, chunks: string) =>
  head(`POST ${target}`, "Transfer-Encoding: chunked") + chunks;
export const pattern = (length: number) => "0123456789abcdef".repeat(length / 16 + 1).slice(0, length);

export async function serve(way: Way, limits = "") {
  const running = await program.start(way, [limits]);
  const port = Number((await running.line()).split(":")[1]);
  const peers: Peer[] = [];
  const open = (text = "") => peers[peers.push(Peer.to(port).send(text)) - 1];
  const status = (name: string) =>
    readFileSync(`/proc/${running.child.pid}/status`, "utf8").match(`${name}:\\s*(\\d+)`);
  return {
    running,
    port,
    open,
    ask: (text: string) => open(text).reply(),
    release: () => running.child.stdin.write("\n"),
    descriptors: () => running.descriptors(),
    peakBytes: () => Number(status("VmHWM")[1]) * 1024,
    /** It must end with 0. Gives what it has written to standard error. */
    async stop() {
      for (const peer of peers) peer.socket.destroy();
      const { status, stderr } = await running.finish();
      expect(status, stderr).toBe(0);
      return stderr;
    },
  };
}

type Server = Awaited<ReturnType<typeof serve>>;

/** A test with a server of its own. Afterwards that must stop, having reported only what was meant to fail. */
export function testServer(ways: Way[], name: string, limits: string, body: (server: Server) => Promise<void>): void {
  testWays(ways, name, async (way) => {
    const server = await serve(way, limits);
    await body(server);
    expect((await server.stop()).replace(/^.*(?:panic|failed): on purpose\n/gm, "")).toBe("");
  });
}

/** The request gets this status, and then its connection ends. */
export async function expectRefusal(server: Server, text: string, status: number): Promise<void> {
  const peer = server.open(text);
  const { status: found, headers } = await peer.reply();
  expect([found, headers.connection], JSON.stringify(text.slice(0, 200))).toEqual([status, "close"]);
  expect(await peer.rest()).toBe("");
  peer.socket.destroy();
}

/** For what gives no notice. */
export async function until(holds: () => boolean | Promise<boolean>): Promise<void> {
  while (!(await holds())) await sleep(5);
}
