/** The modules `encoding`, `digest` and `path`, and the methods of `string`, against Node. One program serves them all. */
import { createHash } from "node:crypto";
import { posix } from "node:path";
import { unescapeBuffer } from "node:querystring";
import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { execute } from "../support/process.js";
import { testWith } from "../support/tools.js";
import { type Case, damaged, FAILS, Subject, sample, soup } from "./oracle.js";

const subject = new Subject("text_calls.ul");
const bytes = fc.uint8Array({ maxLength: 40 }).map((array) => Buffer.from(array));
const unicode = fc.string({
  unit: fc.oneof(fc.string({ unit: "binary", minLength: 1, maxLength: 1 }), soup(" !'()*+~-._%", 1)),
});

describe("encoding", () => {
  function base64(data: Buffer, url: boolean, padded: boolean): string {
    const digits = data.toString(url ? "base64url" : "base64").replace(/=/g, "");
    return padded ? digits.padEnd(Math.ceil(digits.length / 4) * 4, "=") : digits;
  }

  test("hexadecimal", () => {
    const texts = damaged(
      bytes.map((data) => data.toString("hex")),
      "09afAF/:@G`g é\0",
    );
    return subject.check([
      ...sample(bytes).map((data): Case => [["to_hex", data], data.toString("hex")]),
      ...sample(texts).map(
        (text): Case => [["from_hex", text], /^([\da-f]{2})*$/i.test(text) ? Buffer.from(text, "hex") : FAILS],
      ),
    ]);
  });

  test("Base64 is written as by Node, and only what could have been written is read", () => {
    const written = sample(fc.tuple(bytes, fc.boolean(), fc.boolean()));
    const texts = damaged(
      fc.tuple(bytes, fc.boolean(), fc.boolean()).map((args) => base64(...args)),
      "AQgw9+/-_== \né\0",
    );
    return subject.check([
      ...written.flatMap(([data, ...flags]): Case[] => [
        [["to_base64", data, ...flags], base64(data, ...flags)],
        [["from_base64", base64(data, ...flags), ...flags], data],
      ]),
      ...sample(fc.tuple(texts, fc.boolean(), fc.boolean()), 2).map(([text, url, padded]): Case => {
        const data = Buffer.from(text, "base64");
        return [
          ["from_base64", text, url, padded],
          [true, padded].some((pad) => base64(data, url, pad) === text) ? data : FAILS,
        ];
      }),
    ]);
  });

  test("URL escapes", () => {
    const escaped = (text: string) =>
      encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
    return subject.check([
      ...sample(unicode).flatMap((text): Case[] => [
        [["to_url", text, false], escaped(text)],
        [["to_url", text, true], escaped(text).replaceAll("%20", "+")],
        [["from_url", new URLSearchParams({ "": text }).toString().slice(1), true], text],
      ]),
      ...sample(fc.tuple(soup([..."%%+ 09aFg", "%2B", "%ff"]), fc.boolean())).map(
        ([text, form]): Case => [
          ["from_url", text, form],
          /%(?![\da-f]{2})/i.test(text) ? FAILS : unescapeBuffer(text, form),
        ],
      ),
    ]);
  });

  test("HTML escapes leave no markup, and are undone", () => {
    const escapes: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;", "'": "&#39;" };
    return subject.check(
      sample(soup([..."&<>\"';#xé1 ", "amp", "&lt;", "&#"])).flatMap((text): Case[] => {
        const html = text.replace(/[&<>"']/g, (mark) => escapes[mark]);
        return [
          [["to_html", text], html],
          [["from_html", html], text],
        ];
      }),
    );
  });

  // Node has no decoder for these. Python's drops control characters, which HTML keeps.
  testWith(["python3"], "character references mean what they mean to Python", () => {
    const texts = sample(
      soup([..."&&#;;xX0129dF é", "&#", "&#x", "amp", "&lt;", "&thetasym;", "99999999999", "d800;"]),
    );
    const script = `import html, html.entities as e, json, re, sys
names = [*e.name2codepoint, "apos"]
texts = json.load(sys.stdin) + [f"&{name};" for name in names] + [f"&#{n};" for n in range(300)]
def one(match):
  return html.unescape(match[0]) or chr(int(match[1], 16) if match[1] else int(match[2]))
reference = "&(?:#[xX]([0-9a-fA-F]+)|#([0-9]+)|" + "|".join(names) + ");"
json.dump([(text, re.sub(reference, one, text)) for text in texts], sys.stdout)`;
    const pairs: string[][] = JSON.parse(
      execute("python3", ["-X", "utf8", "-c", script], { input: JSON.stringify(texts) }).stdout,
    );
    return subject.check(pairs.map(([text, plain]) => [["from_html", text], plain]));
  });
});

describe("digest", () => {
  function digests(data: Uint8Array): string {
    const zipped = gzipSync(data, { level: 0 });
    return `${createHash("sha256").update(data).digest("hex")} ${zipped.readUInt32LE(zipped.length - 8)}`;
  }

  test("every length around the ends of blocks, and a long one", () => {
    const data = Buffer.from(Array.from({ length: 100_000 }, (_, at) => (at * at) >> 3));
    const pieces = [...Array(260).keys(), data.length].map((length) => data.subarray(0, length));
    return subject.check(pieces.map((piece) => [["digest", piece], digests(piece)]));
  });

  test("it makes no difference how the data is cut", () => {
    const cut = fc.array(fc.uint8Array({ maxLength: 150, size: "max" }), { minLength: 1, maxLength: 5 });
    return subject.check(sample(cut, 0.2).map((pieces) => [["in_pieces", ...pieces], digests(Buffer.concat(pieces))]));
  });
});

describe("string", () => {
  test("padding is Node's, but in code points", () => {
    // Node counts an emoji twice, so it is given a letter in its place.
    const widened = (text: string) => text.replaceAll("E", "😀");
    const text = soup("aé€E ", 4);
    return subject.check(
      sample(fc.tuple(text, fc.integer({ min: -2, max: 14 }), text)).flatMap(([text, width, fill]): Case[] => [
        [["pad_start", widened(text), width, widened(fill)], widened(text.padStart(width, fill))],
        [["pad_end", widened(text), width, widened(fill)], widened(text.padEnd(width, fill))],
      ]),
    );
  });

  test("a failure names the base, unless that is ten", async () => {
    const requests = [
      ["0x1", 16],
      ["80000000", 16],
      ["1", 37],
      ["a", 10],
    ].map((words) => ["to_int", ...words]);
    expect((await subject.ask(requests)).map((answer) => answer.replace(FAILS, ""))).toEqual([
      '"0x1" is not an integer in base 16',
      '"80000000" is out of range for int',
      "base 37 is not between 2 and 36",
      '"a" is not an integer',
    ]);
  });

  test("integers in every base", () => {
    function expected(text: string, base: number, width: number): string {
      const digits = [...text.replace(/^[-+]/, "")].map((digit) => Number.parseInt(digit, base));
      if (digits.length === 0 || digits.some(Number.isNaN)) return FAILS;
      const value =
        digits.reduce((sum, digit) => sum * BigInt(base) + BigInt(digit), 0n) * (text[0] === "-" ? -1n : 1n);
      return BigInt.asIntN(width, value) === value ? String(value) : FAILS;
    }
    const nearEdge = fc
      .tuple(fc.constantFrom(0n, 31n, 32n, 62n, 63n, 64n, 65n, 70n), fc.bigInt(-40n, 40n), fc.constantFrom(1n, -1n))
      .map(([power, step, sign]) => sign * ((1n << power) + step));
    const written = fc.integer({ min: 2, max: 36 }).chain((base) => {
      const valid = fc.oneof(nearEdge, fc.bigInt(-(2n ** 66n), 2n ** 66n)).map((value) => value.toString(base));
      return fc.tuple(fc.oneof(valid, damaged(valid, "+-0zZAF_ /:@[`{é")), fc.constant(base));
    });
    return subject.check(
      sample(written).flatMap(([text, base]): Case[] => [
        [["to_int", text, base], expected(text, base, 32)],
        [["to_i64", text, base], expected(text, base, 64)],
      ]),
    );
  });
});

describe("path", () => {
  const paths = soup([..."///..aabé", "..", "../"]);
  // Node keeps a slash at the end.
  const trimmed = (path: string) => path.replace(/(?<=.)\/+$/, "");

  test("paths are taken apart and joined as by Node", () =>
    subject.check(
      sample(fc.tuple(paths, paths)).flatMap(([a, b]): Case[] => [
        [["clean", a], trimmed(posix.normalize(a))],
        [["join", a, b], trimmed(posix.join(a, b))],
        [["parent", a], trimmed(posix.dirname(a))],
        [["name", a], posix.basename(a)],
        [["extension", a], posix.extname(posix.basename(a))],
      ]),
    ));

  test("a relative path is Node's, where that is the same in any folder", () =>
    subject.check(
      sample(fc.tuple(paths, paths), 2).map(([from, to]) => {
        const [one, other] = ["/p".repeat(9), "/q".repeat(10)].map(
          (folder) => posix.relative(posix.resolve(folder, from), posix.resolve(folder, to)) || ".",
        );
        return [["relative", from, to], one === other ? one : FAILS];
      }),
    ));

  test("a glob matches what its regular expression does", () => {
    const items: Record<string, string> = {
      ...{ a: "a", b: "b", é: "é", "*": "[^/]*", "?": "[^/]", "\\*": "\\*", "[a-b]": "[ab]", "[!a]": "[^a/]" },
      ...{ "[^é]": "[^é/]", "[]a]": "[\\]a]", "[a-]": "[a\\-]", "[\\]*]": "[\\]*]", "[b-é]": "[b-é]" },
    };
    const glob = fc.array(fc.constantFrom(..."***aab", ...Object.keys(items)), { minLength: 1, maxLength: 4 });
    const pattern = fc.array(fc.oneof(fc.constant(["*", "*"]), glob, glob), { minLength: 1, maxLength: 3 });
    const names = fc.array(soup("aaabbé*]-", 3).filter(Boolean), { minLength: 1, maxLength: 3 });
    return subject.check(
      sample(fc.tuple(names, pattern), 3).map(([names, globs]) => {
        const parts = globs.map((glob) =>
          glob.join("") === "**" ? "([^/]+/)*" : `${glob.map((item) => items[item]).join("")}/`,
        );
        const fits = new RegExp(`^${parts.join("")}$`, "u").test(`${names.join("/")}/`);
        return [["matches", names.join("/"), globs.map((glob) => glob.join("")).join("/")], String(fits)];
      }),
    );
  });

  test("any pattern gets an answer, and an escaped path matches itself", async () => {
    const wild = soup([..."[]!^-\\*?/aé", "**"]);
    await subject.ask(sample(fc.tuple(wild, wild)).map((pair) => ["matches", ...pair]));
    await subject.check(sample(wild).map((path) => [["matches", path, path.replace(/[[\\*?]/g, "\\$&")], "true"]));
  });
});
