/** The files that `embed "…"` names. */
import type { Span } from "../../source/file.js";
import { followed, parentOf } from "../../source/paths.js";
import { decodeBytes, plainBytes } from "../../syntax/literals.js";
import type { Analysis } from "./analysis.js";
import { type Node, nodesAround, nodesOf } from "./nodes.js";

export interface Embedding {
  readonly span: Span;
  readonly path: string;
  /** In bytes. */
  readonly size: number;
}

function writtenPath(node: Node): string | undefined {
  const bytes = node.kind === "embed" ? plainBytes(node.path) : undefined;
  return bytes === undefined ? undefined : decodeBytes(bytes);
}

/** Nothing for a file that the compiler would refuse. */
export function embeddingAt({ subject, scopes, file }: Analysis, offset: number): Embedding | undefined {
  for (const span of nodesAround(subject.program, offset)) {
    const written = writtenPath(span);
    if (written === undefined) continue;
    const found = scopes.graph.readEmbedded(subject, written);
    if ("bytes" in found) return { span, path: followed(parentOf(file.path), written), size: found.bytes.length };
  }
  return undefined;
}

/** As they are written, in all of a program but `std/`. */
export function embeddedPaths({ files }: Analysis): string[] {
  return files
    .filter(({ isStd, program }) => !isStd && program.file.text.includes("embed"))
    .flatMap(({ program }) => [...nodesOf(program.items)].flatMap((node) => writtenPath(node) ?? []));
}
