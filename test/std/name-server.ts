/** A name server on loopback, by RFC 1035, whose answers a test chooses. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { createServer } from "node:net";
import { onTestFinished } from "vitest";

export const [A, CNAME, AAAA] = [1, 5, 28];
export const [SERVER_FAILURE, NO_SUCH_NAME, TRUNCATED] = [2, 3, 0x200];

export interface Query {
  name: string;
  type: number;
  isStream: boolean;
  /** A response to it. A record without an owner points back to the question's name. */
  reply(records: [owner: string | undefined, type: number, data: Buffer][], flags?: number): Buffer;
}

const pairs = (...numbers: number[]) => Buffer.from(numbers.flatMap((number) => [number >> 8, number & 0xff]));

export function encodeName(name: string): Buffer {
  return Buffer.from([...name.split(".").flatMap((label) => [label.length, ...Buffer.from(label)]), 0]);
}

function parseQuery(message: Buffer, isStream: boolean): Query {
  const labels: string[] = [];
  let at = 12;
  for (; message[at] > 0; at += message[at] + 1) labels.push(message.toString("latin1", at + 1, at + 1 + message[at]));
  return {
    name: labels.join("."),
    type: message.readUInt16BE(at + 1),
    isStream,
    reply: (records, flags = 0) =>
      Buffer.concat([
        pairs(message.readUInt16BE(0), 0x8180 | flags, 1, records.length, 0, 0),
        message.subarray(12),
        ...records.flatMap(([owner, type, data]) => [
          owner === undefined ? pairs(0xc00c) : encodeName(owner),
          pairs(type, 1, 0, 60, data.length),
          data,
        ]),
      ]),
  };
}

/** `answer` gives the messages to send back. The result is the server's address. */
export async function startNameServer(answer: (query: Query) => Buffer[]): Promise<string> {
  const streams = createServer((socket) => {
    socket.on("error", () => {});
    socket.once("data", (bytes) => {
      const [message] = answer(parseQuery(bytes.subarray(2), true));
      socket.end(Buffer.concat([pairs(message.length), message]));
    });
  });
  const datagrams = createSocket("udp4", (bytes, peer) => {
    for (const message of answer(parseQuery(bytes, false))) datagrams.send(message, peer.port, peer.address);
  });
  await once(streams.listen(0, "127.0.0.1"), "listening");
  const { port } = streams.address();
  await once(datagrams.bind(port, "127.0.0.1"), "listening");
  onTestFinished(() => {
    streams.close();
    datagrams.close();
  });
  return `127.0.0.1:${port}`;
}
