/** `ulpc play`: serves the playground on loopback, or writes it as a static site. */
import { mkdirSync, readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type Server, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { packagePath } from "../package.js";
import { extensionOf, within } from "../source/paths.js";
import { visible } from "../source/unicode.js";
import { causeOf, ToolchainError } from "../toolchain/error.js";
import { withSlashes } from "../toolchain/host.js";
import { writeOutput } from "../toolchain/output.js";
import { isStream, statusOf } from "../toolchain/stat.js";
import { gather } from "../tools/play/gather.js";
import { MAX_PROGRAM, type Program, type Samples, type Site, sizeOf } from "../tools/play/model.js";
import { renderPage } from "../tools/view/html.js";
import { pageAssets, webAsset } from "./assets.js";
import { driverOptions } from "./flags.js";
import { writeOut } from "./io.js";
import { Status, UsageError } from "./status.js";

export interface PlayFlags {
  readonly output?: string;
  readonly port?: number;
}

const TITLE = "ulp playground";
const LOOPBACK = "127.0.0.1";
/** A browser keeps saved work by port, so it is the same each time if it can be. */
const USUAL_PORT = 8517;
const PORTS_TRIED = 20;

/** A browser lets threads share memory only in a page that is served with these. */
const ISOLATION = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

export async function play(file: string | undefined, { output, port }: PlayFlags): Promise<number> {
  if (file === "-" || (file !== undefined && isStream(file)))
    throw new UsageError("`ulpc play` needs a file or a folder, and cannot read standard input or a pipe");
  const given = file === undefined ? undefined : programAt(file);
  if (output !== undefined) {
    await writeSite(output, pageWith(given));
    return Status.success;
  }
  const server = createServer((request, response) => answer(request, response, file));
  await listen(server, port);
  writeOut(`The playground is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/\nCtrl-C stops it.\n`);
  return new Promise(() => {});
}

function programAt(file: string): Program {
  const tooLarge = new ToolchainError(
    `${file} is over ${MAX_PROGRAM / 1024} KiB with what it imports, too large to play with`,
  );
  if ((statusOf(file)?.size ?? 0) > 4 * MAX_PROGRAM) throw tooLarge;
  const program = gather({ path: withSlashes(file) }, driverOptions({}));
  if (sizeOf(program) > MAX_PROGRAM) throw tooLarge;
  return program;
}

function pageWith(given: Program | undefined): string {
  const samples: Samples = JSON.parse(webAsset("samples.json"));
  const warmUp = readFileSync(packagePath("dist/warm-up.ul"), "utf8");
  const site: Site = { ...samples, given, warmUp, compiler: webAsset("compiler.js"), runner: webAsset("runner.js") };
  return renderPage(TITLE, site, pageAssets("play"));
}

async function writeSite(folder: string, page: string): Promise<void> {
  if (folder === "-" || folder === "" || /^\.(html?|ul|py)$/i.test(extensionOf(folder))) {
    throw new UsageError(`-o names the folder that the site goes into, as in \`ulpc play -o site\``);
  }
  const index = within(withSlashes(folder), "index.html");
  if (statusOf(index)?.isFile() && !readFileSync(index, "utf8").includes(`<title>${TITLE}</title>`)) {
    throw new ToolchainError(`${index} is another page, which would be lost; choose another folder`);
  }
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new ToolchainError(`cannot make the folder ${folder}: ${causeOf(error)}`);
  }
  await writeOutput(index, page);
  await writeOutput(within(withSlashes(folder), "LICENCES.txt"), readFileSync(packagePath("dist/LICENCES.txt")));
  writeOut(`wrote ${visible(index)}\n`);
}

async function listen(server: Server, wanted: number | undefined): Promise<void> {
  const ports =
    wanted === undefined ? [...Array.from({ length: PORTS_TRIED }, (_, at) => USUAL_PORT + at), 0] : [wanted];
  let failure: unknown;
  for (const port of ports) {
    failure = await new Promise((resolve) =>
      server.once("error", resolve).listen(port, LOOPBACK, () => resolve(undefined)),
    );
    server.removeAllListeners("error");
    if (failure === undefined) return;
  }
  throw new ToolchainError(`cannot listen on port ${wanted ?? USUAL_PORT}: ${causeOf(failure)}`);
}

/** The file is read anew for each visit. */
function answer(
  { method, url = "", headers }: IncomingMessage,
  response: ServerResponse,
  file: string | undefined,
): void {
  const send = (status: number, body: string, type = "text/plain"): void => {
    const others = { "Cache-Control": "no-store", "X-Content-Type-Options": "nosniff", "X-Frame-Options": "DENY" };
    response.writeHead(status, { "Content-Type": `${type}; charset=utf-8`, ...ISOLATION, ...others }).end(body);
  };
  // The page holds the user's source, which no site may read by pointing a name of its own at loopback.
  if (!/^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/i.test(headers.host ?? ""))
    return send(403, "Use the address of loopback.\n");
  if (!/^\/(index\.html)?(\?|$)/.test(url)) return send(404, "The playground is at /.\n");
  if (method !== "GET" && method !== "HEAD") return send(405, "The playground can only be read.\n");
  try {
    send(200, pageWith(file === undefined ? undefined : programAt(file)), "text/html");
  } catch (error) {
    send(500, `ulpc: error: ${error instanceof Error ? error.message : error}\n`);
  }
}
