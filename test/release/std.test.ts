/** The standard library still has each released name, with the same signature. */
import { expect, test } from "vitest";
import { ulpc } from "../support/process.js";
import { linesOf, readArchive } from "./archive.js";

/** Each signature of a page of `ulpc doc`, a member's after that of its type. Comments are indented further. */
function signaturesOf(page: string): string[] {
  let owner = "";
  return linesOf(page).flatMap((line) => {
    if (line.startsWith("    ")) return [];
    if (line.startsWith("  ")) return [`${owner}: ${line.trim()}`];
    owner = line;
    return [line];
  });
}

/** One more variant would break a `match`, and one more method each type that has the interface. */
const isClosed = (signature: string) => /^(enum [^:]*: [A-Z]|interface [^:]*: )/.test(signature);

/** Each released use of a function still compiles when it gains parameters with defaults. */
const withoutDefaults = (signature: string) =>
  signature.replace(/(?<=fn [\w<>]+.*?),? [\w.?[\]]+ \w+ = .*?(?= -> |$)/, "");

/** The release refused every type that these constraints leave out. */
const CONSTRAINED = {
  "fn abs<T> T x -> T": "fn abs<T: Number> T x -> T",
  "class Rng: fn below<T> T n": "class Rng: fn below<T: Integer> T n",
};

test.each(Object.entries(readArchive("std")))("%s", (module, page) => {
  const released = signaturesOf(page).map((signature) => CONSTRAINED[signature] ?? signature);
  const current = signaturesOf(ulpc(["doc", module]).stdout);
  const usable = current.flatMap((signature) => [signature, withoutDefaults(signature)]);
  expect(released.filter((signature) => !usable.includes(signature))).toEqual([]);
  const added = current.filter((signature) => !released.includes(signature));
  expect(added.filter((signature) => isClosed(signature) && released.includes(signature.split(": ")[0]))).toEqual([]);
});
