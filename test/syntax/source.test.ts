/** Files as they are really saved, and diagnostics as they are drawn. */
import { describe, expect, test } from "vitest";
import { diagnosticsAsJson, renderDiagnostics } from "../../src/source/render.js";
import { read } from "./support.js";

const said = (source) => renderDiagnostics(read(source).diagnostics);
const CLEAN = 'println "é😀";\nprintln 2;\n';
const utf16 = (text) => Buffer.from(text, "utf16le");

describe("decoding", () => {
  test.each([
    ["a byte-order mark", `\ufeff${CLEAN}`],
    ["CRLF", CLEAN.replaceAll("\n", "\r\n")],
    ["CR", CLEAN.replaceAll("\n", "\r")],
    ["no final newline", CLEAN.trimEnd()],
    ["UTF-16LE", utf16(`\ufeff${CLEAN}`)],
    ["UTF-16BE", utf16(`\ufeff${CLEAN}`).swap16()],
    ["UTF-16LE with no mark", utf16(CLEAN)],
    ["UTF-16BE with no mark", utf16(CLEAN).swap16()],
  ])("%s gives the same text", (_, source) => {
    const { file, diagnostics } = read(source);
    expect([file.text, diagnostics]).toEqual([CLEAN, []]);
  });

  test.each(["", "\ufeff", "\n"])("%j is an empty program", (source) => {
    expect(read(source)).toMatchObject({ program: { items: [] }, diagnostics: [] });
  });

  test.each([
    [Buffer.from('a();\r\nb("caf\xe9");', "latin1"), "2:7: error: the byte 0xE9 is not valid UTF-8 here"],
    [Buffer.from([0x7f, 0x45, 0x4c, 0x46, 0, 0xff]), "1:1: error: this is a binary file, not source text"],
    [Buffer.from([0xff, 0xfe, 0, 0, 0x61, 0, 0, 0]), "1:1: error: this file is encoded as UTF-32"],
    [utf16("\ufeffa(\ud800);"), "1:3: error: this file is UTF-16, but is damaged here"],
    ["f(“a”);", "1:3: error: `“` is a curly quote (U+201C)"],
    ["x =\u00a01;", "1:4: error: there is a no-break space (U+00A0) here"],
    ["x = \u001b[1;32m1;", "1:5: error: there is a terminal control sequence (U+001B) here"],
    ["to\u200btal = 1;", "1:3: error: there is a zero-width space (U+200B) here"],
    ["x = 2 – 1;", "1:7: error: `–` (U+2013) has no meaning outside a string"],
    ["var größe = 1;", "1:7: error: the name `größe` cannot hold `ö` (U+00F6)"],
  ])("one error names the cause and the place: %#", (source, heading) => {
    expect(said(source).match(/^a\.ul:.*/gm)).toEqual([`a.ul:${heading}`]);
  });
});

describe("drawing", () => {
  const excerpt = (source) => said(source).split("\n").slice(1, 3);

  test("carets line up under tabs, wide characters and combining marks", () => {
    expect(excerpt("\tf(\t$);")).toEqual(["    1 |     f(  $);", "      |         ^"]);
    expect(excerpt('f("字😀e\u0301", $);')[1]).toBe(`      | ${" ".repeat(11)}^`);
  });

  test("a long line is cut around the place", () => {
    const [line, carets] = excerpt(`f(${"1, ".repeat(500)}$${", 2".repeat(500)});`);
    expect(line).toMatch(/^ {4}1 \| ….{120}…$/);
    expect(line[carets.indexOf("^")]).toBe("$");
  });

  test("control characters are spelt out", () => {
    expect(excerpt('f("\u001b[2J\u202e", $);')[0]).toBe('    1 | f("<U+001B>[2J<U+202E>", $);');
  });

  test("a flood is capped", () => {
    const text = said("x = ;\n".repeat(50));
    expect(text.match(/: error: /g)).toHaveLength(20);
    expect(text).toMatch(/… and 30 more errors\n$/);
  });

  test("JSON has the same errors, with columns in code points", () => {
    expect(JSON.parse(diagnosticsAsJson(read('f("😀" && b);').diagnostics))).toEqual([
      {
        severity: "error",
        file: "a.ul",
        line: 1,
        column: 7,
        endLine: 1,
        endColumn: 9,
        message: "write `and`, not `&&`",
        hints: [],
        related: [],
      },
    ]);
  });
});
