/** The client over TLS, against Node's server, with certificates from an authority that the test makes. */
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer as createPlainServer } from "node:http";
import { createServer } from "node:https";
import type { Server } from "node:net";
import { join } from "node:path";
import { createServer as createTlsServer } from "node:tls";
import { expect, onTestFinished } from "vitest";
import { scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { requireTools } from "../support/tools.js";
import { ON_TARGETS, Program, testWays } from "./builds.js";

const FETCH = Program.named("fetch.ul");

/** Debian has no OpenSSL for the cross compiler. */
const WITH_TLS = ON_TARGETS.filter(({ platform }) => platform !== "arm64-linux").map((way) => ({
  ...way,
  defines: ["tls"],
}));

function makeAuthority() {
  const cwd = scratch({ settings: "[req]\ndistinguished_name = name\n[name]\n" });
  const make = (name: string, ...flags: string[]) => {
    const request = `req -config settings -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN=${name}`;
    const made = execute(
      "openssl",
      [...request.split(" "), "-keyout", `${name}.key`, "-out", `${name}.pem`, ...flags],
      { cwd },
    );
    expect(made.status, made.stderr).toBe(0);
    return { key: readFileSync(join(cwd, `${name}.key`)), cert: readFileSync(join(cwd, `${name}.pem`)) };
  };
  make("authority", "-addext", "basicConstraints=critical,CA:TRUE");
  const signed = ["-CA", "authority.pem", "-CAkey", "authority.key"];
  const file = join(cwd, "authority.pem");
  return {
    env: { ...process.env, SSL_CERT_FILE: file, NODE_EXTRA_CA_CERTS: file },
    issue: (names: string) => make("server", "-addext", `subjectAltName=${names}`, ...signed),
    selfSigned: () => make("stranger", "-addext", "subjectAltName=DNS:localhost"),
  };
}

async function portOf(server: Server): Promise<number> {
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  return server.address().port;
}

testWays(WITH_TLS, "only a certificate of a known authority for this very host is trusted", async (way, context) => {
  requireTools(context, "cc", "openssl");
  const authority = makeAuthority();
  const serve = (credentials) =>
    portOf(
      createServer(credentials, (request, response) => {
        if (request.url === "/echo") request.pipe(response);
        else response.end(`hello, ${request.socket.servername}`);
      }),
    );
  const trusted = authority.issue("DNS:localhost");
  const [named, numbered, other, stranger] = [
    await serve(trusted),
    await serve(authority.issue("IP:127.0.0.1")),
    await serve(authority.issue("DNS:other.test")),
    await serve(authority.selfSigned()),
  ];
  const plain = await portOf(
    createPlainServer((_, response) => response.writeHead(302, { location: `https://localhost:${named}/` }).end()),
  );
  const closing = await portOf(
    createTlsServer(trusted, (socket) => socket.once("data", () => socket.end("HTTP/1.0 200 OK\r\n\r\nto the end"))),
  );
  const cases: [string, RegExp][] = [
    [`https://localhost:${named}/`, /^hello, localhost$/],
    [`https://127.0.0.1:${numbered}/`, /^hello, false$/],
    [`https://localhost:${named}/echo`, /^echoed: true$/],
    [`http://127.0.0.1:${plain}/`, /^hello, localhost$/],
    [`https://localhost:${closing}/`, /^to the end$/],
    [`https://127.0.0.1:${named}/`, /^Denied: .*certificate/],
    [`https://localhost:${numbered}/`, /^Denied: .*certificate/],
    [`https://localhost:${other}/`, /^Denied: .*certificate/],
    [`https://localhost:${stranger}/`, /^Denied: .*self.signed/],
    [`https://localhost:${plain}/`, /^Other: .*TLS has failed/],
  ];
  const running = await FETCH.start(
    way,
    cases.map(([url]) => url),
    { env: authority.env },
  );
  const { status, stdout, stderr } = await running.finish();
  expect({ status, stderr }).toEqual({ status: 0, stderr: "" });
  expect(stdout.trimEnd().split("\n")).toEqual(cases.map(([, pattern]) => expect.stringMatching(pattern)));
});

testWays(ON_TARGETS.slice(0, 1), "without `-d tls`, https fails and says what it needs", async (way) => {
  const { stdout } = await (await FETCH.start(way, ["https://127.0.0.1:1/"])).finish();
  expect(stdout).toMatch(/^Unsupported: .*built with `-d tls`\n$/);
});
