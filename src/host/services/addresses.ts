/** Addresses as the module has them, in bytes, and as Node does, in text. */
import { lookup } from "node:dns";
import type { Socket } from "node:net";
import { failure, refuse } from "../errors.js";
import { type Address, type Answer, FAMILIES } from "../protocol.js";
import { waitUntil } from "./waiting.js";

/** The room in a `sockaddr_un`. Node would silently cut a longer path. */
const PATH_BYTES = process.platform === "linux" ? 108 : 104;

/** Each is absent if the system no longer knows it. */
export interface Ends {
  readonly local?: Address;
  readonly remote?: Address;
}

/** The end of a Unix socket that has connected, and was not bound. */
export const UNNAMED: Address = { family: "unix", host: new Uint8Array(0), port: 0 };

export function ipText(ip: Uint8Array): string {
  if (ip.length === 4) return ip.join(".");
  const digits = Buffer.from(ip).toString("hex");
  return digits.replace(/.{4}(?!$)/g, "$&:");
}

/** The text is one that the system has written, so it is well formed. */
export function ipBytes(text: string): Uint8Array {
  const bytesOf = (group: string): number[] => {
    if (group.includes(".")) return group.split(".").map(Number);
    return group === "" ? [] : [...Buffer.from(group.padStart(4, "0"), "hex")];
  };
  const halves = text.replace(/%.*/, "").split("::");
  const [head, tail = []] = halves.map((half) => half.split(":").flatMap(bytesOf));
  const bytes = new Uint8Array(text.includes(":") ? 16 : 4);
  bytes.set(head);
  bytes.set(tail, bytes.length - tail.length);
  return bytes;
}

export function ipAddress(text: string | undefined, port = 0): Address | undefined {
  if (text === undefined) return undefined;
  return { family: text.includes(":") ? "ipv6" : "ipv4", host: ipBytes(text), port };
}

export function ipEnds(socket: Socket): Ends {
  return {
    local: ipAddress(socket.localAddress, socket.localPort),
    remote: ipAddress(socket.remoteAddress, socket.remotePort),
  };
}

export function socketPath(bytes: Uint8Array): string {
  // There Node would take it for a named pipe, which cannot be half closed.
  if (process.platform === "win32") refuse("EAFNOSUPPORT");
  const text = Buffer.from(bytes).toString();
  // Node would take a number for a port.
  const path = Number(text) >= 0 ? `./${text}` : text;
  return Buffer.byteLength(path) < PATH_BYTES ? path : refuse("ENAMETOOLONG");
}

/** The options by which `node:net` takes an address. */
export function placeOf({ family, host, port }: Address): { path: string } | { host: string; port: number } {
  return family === "unix" ? { path: socketPath(host) } : { host: ipText(host), port };
}

export function encodeAddress({ family, host, port }: Address): Uint8Array {
  return Uint8Array.of(FAMILIES.indexOf(family), port >> 8, port, ...host);
}

export function resolve(host: string, deadline: bigint): Answer | Promise<Answer> {
  if (host === "" || host.includes("\0")) return failure("ENOENT");
  return waitUntil(deadline, (answer) => {
    lookup(host, { all: true }, (error, found) => {
      // The second code means that no name server has answered.
      if (error) return answer(failure(error.code === "EAI_AGAIN" ? "ETIMEDOUT" : "ENOENT"));
      const ips = [...new Set(found.map(({ address }) => address))].map(ipBytes);
      answer(Uint8Array.from(ips.flatMap((ip) => [ip.length, ...ip])));
    });
    // Node cannot call a lookup off.
    return () => {};
  });
}
