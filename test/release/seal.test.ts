import { createHash } from "node:crypto";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { FROZEN, parseArchive } from "./archive.js";

/** These record the past. When a test of the release fails, mend the compiler and leave them be. */
const SHA256 = {
  "cases.txt": "ff8c88355e4907608be1c70d6c74e874bedf447eaf997e993136f6ed08d6d457",
  "commands.txt": "6e7b1bbb2b8c754f779c96dacd481e5b1ea4974fdf748a55d82ee5c8dbef8b46",
  "docs.txt": "7549886cf8f273896511bc86a139121916a7a267c8518c0bfc5d89a845a0d34c",
  "examples.txt": "27a6e82793a29ef3676c3b5705a3221994c62e600fd119270de0c674dc7e40fa",
  "flags.txt": "9bd6fce565e69cee943884a3bccbf9a4e2158ce3cd051881f78a4c879e7c6e5b",
  "json.txt": "8f61a1158261c5d92eb02bf84fd5fb612c5ebe19cf67f84e5751139887cdb140",
  "library.txt": "0249a0040b0b384c8323ecb2097b42d81ecedbfdafc759b50ece55bce462513d",
  "std.txt": "4c876587d3a742568a3f0d0669e799f74ffaf1b07279e91a7e1c119d82d382bc",
};

test("the frozen copy is as it was released", () => {
  const digestOf = (name: string) =>
    createHash("sha256")
      .update(readFileSync(join(FROZEN, name)))
      .digest("hex");
  expect(Object.fromEntries(readdirSync(FROZEN).map((name) => [name, digestOf(name)]))).toEqual(SHA256);
});

test("an archive keeps its members to the byte", () => {
  const archive = "A comment.\n-- a/b.ul --\none\r\n\n-- empty --\n-- c.out --\ntwo\n\\ no newline\n";
  expect(parseArchive(archive)).toEqual({ "a/b.ul": "one\r\n\n", empty: "", "c.out": "two" });
});
