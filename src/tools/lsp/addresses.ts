/** From the editor's URIs to the compiler's paths. */
import { fileURLToPath } from "node:url";
import type { Host } from "../../source/host.js";
import { nameOf, parentOf, within } from "../../source/paths.js";
import { FOREIGN, UNSAVED } from "./stand-ins.js";

/** As the URI spells it, if that is a place on this machine. */
export function localPathOf(uri: string): string | undefined {
  try {
    // A new document that has been given a name is `untitled:` with the path that it will have.
    return fileURLToPath(uri.replace(/^untitled:(?=\/)/, "file:"));
  } catch {
    return undefined;
  }
}

/** The canonical path of any document. */
export function pathOf(uri: string, host: Host): string {
  const standIn = `${uri.startsWith("untitled:") ? UNSAVED : FOREIGN}${Buffer.from(uri).toString("base64url")}/main.ul`;
  const path = host.canonicalPath(localPathOf(uri) ?? standIn);
  // The links on the way to a file that is not on disk are followed only by way of its folder.
  return within(host.canonicalPath(parentOf(path)), nameOf(path));
}
