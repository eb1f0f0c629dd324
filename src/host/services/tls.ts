/** The client's side of TLS. WebAssembly cannot call the system's OpenSSL, so it uses Node's. */
import { createRequire } from "node:module";
import { isIP } from "node:net";
import type * as NodeTls from "node:tls";
import { messageOf, refuse } from "../errors.js";
import type { Answer } from "../protocol.js";
import { Connection } from "./connection.js";
import { waitUntil } from "./waiting.js";

/** Longer than any cause of OpenSSL's, but a refusal may list all the names of a certificate. */
const LONGEST_CAUSE = 256;

/** Gives the connection that takes the place of `plain`, or the answer that says why there is none. */
export async function startTls(plain: Connection, name: string, deadline: bigint): Promise<Connection | Answer> {
  // It is slow to load, and most programs with sockets have no use for it.
  const { connect }: typeof NodeTls = createRequire(process.execPath)("node:tls");
  const socket = connect({
    socket: plain.socket ?? refuse("EINVAL"),
    host: name,
    servername: isIP(name) ? "" : name,
    minVersion: "TLSv1.2",
    // Stated, so that no variable of the environment can switch it off.
    rejectUnauthorized: true,
  });
  const result = await waitUntil(deadline, (answer) => {
    socket.once("secureConnect", () => answer(0));
    socket.on("error", (error) => answer(describe(error, Boolean(socket.authorizationError))));
    return () => {};
  });
  if (result === 0) return new Connection([socket], socket, plain.ends);
  socket.destroy();
  return result;
}

function describe(error: Error, isAboutCertificate: boolean): Uint8Array {
  const cause = "reason" in error && typeof error.reason === "string" ? error.reason : messageOf(error);
  return Uint8Array.of(Number(isAboutCertificate), ...new TextEncoder().encode(cause).subarray(0, LONGEST_CAUSE));
}
