/**
 * The released command lines still do what they did. In a transcript, `$ ` starts a line for the shell, and below it
 * stand its standard output, in which `…` is any text, and `[N]` if its status is not 0. A first line `needs` names tools.
 */

import { describe, expect, test } from "vitest";
import { project } from "../cli/support.js";
import { sampleTests } from "../support/depth.js";
import { requireX64Linux } from "../support/host.js";
import { ulpc } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { linesOf, readArchive } from "./archive.js";

sampleTests(4);

function patternOf(output: string): RegExp {
  const literals = output.split("…").map((text) => text.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&"));
  return new RegExp(`^${literals.join(".*")}$`, "s");
}

describe.each(["commands", "examples"])("%s", (archive) => {
  const members = Object.entries(readArchive(archive));
  const isTranscript = ([name]: [string, string]) => name.startsWith("transcript: ");

  for (const [name, transcript] of members.filter(isTranscript)) {
    const [head, ...steps] = transcript.split(/^\$ /m);
    const [, ...tools] = head.trim().split(" ");
    testWith(["sh", ...tools], name, () => {
      const here = project(Object.fromEntries(members.filter((member) => !isTranscript(member))));
      expect(steps).not.toEqual([]);
      for (const step of steps) {
        const [, line, output, expected = "0"] = /^([^\n]*)\n(.*?)(?:(?<=\n)\[(\d+)\]\n)?$/s.exec(step);
        // What a plain build writes is a program for Linux.
        if (/(^|&& |\| )\.\//.test(line)) requireX64Linux();
        const { status, stdout, stderr } = here.shell(line);
        expect(status, `${line}\n${stderr}`).toBe(Number(expected));
        expect(stdout, line).toMatch(patternOf(output));
      }
    });
  }
});

test.each(Object.entries(readArchive("flags")))("the help of `%s` still lists each flag", (command, flags) => {
  const { stdout } = ulpc([...command.split(" ").slice(1), "--help"]);
  const listed = stdout.match(/(?<=^ {2})-\S+( \S+)*/gm).map((flag) => flag.replace(/<.*>/, "VALUE"));
  expect(listed).toEqual(expect.arrayContaining(linesOf(flags)));
});
