/** Making connections. */
import { createSocket } from "node:dgram";
import { once } from "node:events";
import { connect } from "node:net";
import { setTimeout } from "node:timers/promises";
import { codeOf, failure, refuse } from "../errors.js";
import type { Address } from "../protocol.js";
import { ipEnds, ipText, placeOf, UNNAMED } from "./addresses.js";
import { Connection } from "./connection.js";
import { Datagrams } from "./datagrams.js";
import { WOULD_BLOCK, waitUntil } from "./waiting.js";

/** Gives a connection or a failure. */
export async function dial(address: Address, deadline: bigint): Promise<Connection | number> {
  for (;;) {
    const socket = connect({ ...placeOf(address), allowHalfOpen: true, noDelay: true });
    const result = await waitUntil(deadline, (answer) => {
      socket.once("connect", () => answer(0));
      socket.once("error", (error) => answer(failure(codeOf(error) ?? "EIO")));
      return () => {};
    });
    const isUnix = address.family === "unix";
    if (result === 0) {
      return new Connection([socket], socket, isUnix ? { local: UNNAMED, remote: address } : ipEnds(socket));
    }
    socket.destroy();
    if (!isUnix || result !== WOULD_BLOCK) return Number(result);
    // The queue of a Unix socket is full, and there is no way to wait for room in it.
    await setTimeout(1);
  }
}

export async function dialDatagrams({ family, host, port }: Address): Promise<Datagrams> {
  if (family === "unix") refuse("EAFNOSUPPORT");
  if (port === 0) refuse("EINVAL");
  const socket = createSocket(family === "ipv4" ? "udp4" : "udp6");
  try {
    socket.connect(port, ipText(host));
    await once(socket, "connect");
    return new Datagrams(socket);
  } catch (error) {
    socket.close();
    throw error;
  }
}
