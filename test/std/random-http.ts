/** Random HTTP messages, as Latin-1. */
import fc from "fast-check";

export interface Message {
  text: string;
  /** Names and values in turn. */
  fields: string[];
  body: string;
}

const textOf = (characters: string, minLength = 0) => fc.string({ unit: fc.constantFrom(...characters), minLength });
const blanks = fc.constantFrom(" ", " ", "", "\t", "  ");
const anyCase = (text: string) => fc.constantFrom(text, text.toLowerCase(), text.toUpperCase());
const field = fc.tuple(
  textOf("aZ09-_.!#$%&'*+^`|~", 1).map((name) => `X${name}`),
  textOf('aZ0 \t:;,"=\x80\xff').map((value) => value.replace(/^[ \t]+|[ \t]+$/g, "")),
);
const content = fc
  .array(fc.constantFrom("a", "0", "\r", "\n", "\r\n", "\0", "\xff", "0\r\n\r\n", "GET / HTTP/1.1\r\n"), {
    minLength: 1,
  })
  .map((pieces) => pieces.join(""));

const counted = fc
  .tuple(anyCase("Content-Length"), fc.constantFrom("", "", "00"), fc.option(content, { nil: "" }))
  .map(([name, zeros, body]) => ({ framing: [[name, `${zeros}${body.length}`]], body, encoded: body }));

const chunked = fc
  .record({
    framing: fc.tuple(fc.tuple(anyCase("Transfer-Encoding"), anyCase("Chunked"))),
    chunks: fc.array(fc.tuple(content, fc.constantFrom("", "", ";a", ";a=b", ';a="b c";d')), { maxLength: 3 }),
    zeros: fc.constantFrom("", "", "00"),
    trailer: fc.constantFrom("", "", "X-Sum: 1\r\n"),
  })
  .map(({ framing, chunks, zeros, trailer }) => {
    const encoded = chunks.map(([data, extension]) => `${zeros}${data.length.toString(16)}${extension}\r\n${data}\r\n`);
    return { framing, body: chunks.map(([data]) => data).join(""), encoded: `${encoded.join("")}0\r\n${trailer}\r\n` };
  });

/** What follows the first line of a valid message. */
export function messages(required: string[][]): fc.Arbitrary<Message> {
  return fc
    .tuple(fc.array(field, { maxLength: 3 }), fc.oneof(counted, chunked), blanks, fc.constantFrom("", "", " "))
    .map(([others, { framing, body, encoded }, before, after]) => {
      const fields = [...required, ...others.slice(1), ...framing, ...others.slice(0, 1)];
      const lines = fields.map(([name, value]) => `${name}:${before}${value}${after}\r\n`);
      return { text: `${lines.join("")}\r\n${encoded}`, fields: fields.flat(), body };
    });
}

const INSERTS = [
  ...[
    "",
    "\r",
    "\n",
    "\r\n",
    "\r\n ",
    " ",
    "\t",
    ":",
    ";",
    ",",
    '"',
    "\0",
    "\x0b",
    "\x7f",
    "\xff",
    "+",
    "-",
    "0",
    "1",
    "f",
  ],
  ...["0x", "ffffffffffffffff", "Content-Length: 3\r\n", "Transfer-Encoding: chunked\r\n", "chunked", "%", "#", "/"],
];

/** A text with up to three small changes. */
export function damaged(texts: fc.Arbitrary<string>): fc.Arbitrary<string> {
  const changes = fc.array(fc.tuple(fc.noBias(fc.nat()), fc.nat(2), fc.constantFrom(...INSERTS)), {
    minLength: 1,
    maxLength: 3,
  });
  return fc.tuple(texts, changes).map(([whole, each]) =>
    each.reduce((text, [place, dropped, added]) => {
      const at = place % (text.length + 1);
      return text.slice(0, at) + added + text.slice(at + dropped);
    }, whole),
  );
}

/** The lengths of the pieces into which `cut` cuts a text, over and over. */
export const cuts = fc.array(fc.oneof(fc.integer({ min: 1, max: 3 }), fc.integer({ min: 1, max: 60 })), {
  minLength: 1,
});

export function cut(text: string, lengths: number[]): string[] {
  const pieces: string[] = [];
  for (let at = 0; at < text.length; at += pieces.at(-1).length) {
    pieces.push(text.slice(at, at + lengths[pieces.length % lengths.length]));
  }
  return pieces;
}
