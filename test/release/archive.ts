/**
 * Reads the frozen copy of the release. An archive is a text file: a comment, and then each member below a line
 * `-- name --`, as in Go's txtar. The line `\ no newline` ends a member whose last line has no line break.
 */
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "../support/files.js";

export const FROZEN = join(ROOT, "test/release/0.1.0");

export type Members = Record<string, string>;

export function parseArchive(text: string): Members {
  const [, ...parts] = text.split(/^-- (.+) --\n/m);
  const members: Members = {};
  for (let at = 0; at < parts.length; at += 2) members[parts[at]] = parts[at + 1].replace(/\n\\ no newline\n$/, "");
  return members;
}

export function readArchive(name: string): Members {
  return parseArchive(readFileSync(join(FROZEN, `${name}.txt`), "utf8"));
}

export function linesOf(text: string): string[] {
  return text.split("\n").filter((line) => line !== "");
}
