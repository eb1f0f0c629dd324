/** Random patterns, templates and texts. They use only characters that Unicode has treated alike since version 13. */
import fc from "fast-check";

export interface RegexCase {
  readonly pattern: Buffer;
  readonly template: string;
  readonly texts: readonly Buffer[];
}

const oneOf = (list: string) => fc.constantFrom(...list.trim().split(/\s+/));
const joined = (part: fc.Arbitrary<string>, minLength: number, maxLength: number, separator = "") =>
  fc.array(part, { minLength, maxLength, size: "max" }).map((parts) => parts.join(separator));
const sequence = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === "string" ? fc.constant(part) : part))).map((all) => all.join(""));
const weighted = <T>(...choices: [number, fc.Arbitrary<T>][]) =>
  fc.oneof(...choices.map(([weight, arbitrary]) => ({ weight, arbitrary })));

const common = fc.constantFrom(..."aaabbc");
/** With letters that have three or four cases, and code points of each length. */
const rare = fc.constantFrom(..."ABkK\u212asSſσςΣθϑǅǆßẞéÉèĀāя世😀\ufffd01_ -\n\n\t\v");

const POSIX = "alnum alpha ascii blank cntrl digit graph lower print punct space upper word xdigit";
const escaped = oneOf(String.raw`\n \t \v \f \r \a \. \- \_ \\ \] \x61 \x{e9} \x{0004e16} \141 \0 \12 \xff \x{FFFD}`);
const named = weighted(
  [8, oneOf(String.raw`\d \D \s \S \w \W`)],
  [2, sequence(oneOf(String.raw`\p \P`), oneOf("L N Z {Lu} {^Ll} {Lt} {So} {Greek} {^Latin} {Han} {Any}"))],
);
const bracketed = sequence(
  oneOf("[ [ [ [^ [^ [] [^] [-"),
  joined(
    weighted(
      [4, common],
      [2, rare],
      [2, oneOf(String.raw`a-c b-z A-Z 0-9 à-ÿ α-ω ā-Ą \0-a \x{100}-\x{10ffff} \0-\x{10ffff}`)],
      [1, escaped],
      [1, named],
      [1, sequence(oneOf("[: [:^"), oneOf(POSIX), ":]")],
    ),
    1,
    3,
  ),
  "]",
);
const assertion = oneOf(String.raw`^ $ ^ $ \A \z \b \B`);
const flags = oneOf("i i m m s U is -i m-s imsU");
const quantifier = sequence(
  oneOf("* * * + + + ? ? ? {0} {1} {2} {0,} {1,} {2,} {0,1} {0,2} {1,3} {2,3}"),
  fc.constantFrom("", "", "?"),
);
const opening = weighted([4, fc.constant("(")], [3, fc.constant("(?:")], [1, oneOf("(?P<x> (?P<y1>")]);

function patternOf(leaf: fc.Arbitrary<string>, depth: number): fc.Arbitrary<string> {
  const operand = depth === 0 ? leaf : weighted([3, leaf], [2, groupOf(patternOf(leaf, depth - 1))]);
  const branch = joined(weighted([3, operand], [2, sequence(operand, quantifier)]), 0, 3);
  return weighted([2, branch], [1, joined(branch, 2, 3, "|")]);
}

function groupOf(body: fc.Arbitrary<string>): fc.Arbitrary<string> {
  return sequence(weighted([6, opening], [1, sequence("(?", flags, ":")]), body, ")");
}

const anyLeaf = weighted(
  [10, common],
  [3, rare],
  [2, fc.constant(".")],
  [3, bracketed],
  [2, named],
  [1, escaped],
  [3, assertion],
  [1, sequence("\\Q", joined(oneOf("a b . * ( \\"), 1, 3), "\\E")],
);
const rich = sequence(weighted([3, fc.constant("")], [1, sequence("(?", flags, ")")]), patternOf(anyLeaf, 2));
/** Few letters and deep nesting, for the priorities of loops that can be empty. */
const tangled = patternOf(weighted([6, oneOf("a b")], [1, assertion]), 3);
/** For the prefixes and factors that searches skip to. */
const wordy = patternOf(weighted([8, oneOf("ab abc bca aab é è c")], [1, anyLeaf]), 1);

const token = oneOf(String.raw`
  ( ( ) ) [ [ ] ] { } | * + ? ^ $ . - , : < > = ! \ \ a b i m s U P p x Q E z d 0 1 7 8 é (? (?: (?i) (?P< (?<x> [^ [: :]
  alpha [:digit:] \p \p{ \pL Greek} {Letter} {lu} \x \x{ 110000} \Q \E \C \Z {2} {2,1} {01} {,2} {40} {1000} {1001} {3,}
  {99999999999}`);
const soup = joined(token, 0, 7);
const damaged = fc.tuple(rich, fc.nat(), fc.nat(2), token).map(([pattern, place, cut, added]) => {
  const bytes = Buffer.from(pattern);
  const at = place % (bytes.length + 1);
  return Buffer.concat([bytes.subarray(0, at), Buffer.from(added), bytes.subarray(at + cut)]);
});

const asBytes = (text: fc.Arbitrary<string>) => text.map((each) => Buffer.from(each));
/** Stray, cut short, too long, a surrogate, and beyond U+10FFFF. */
const invalid = oneOf("80 bf ff c3 e4b8 f09f98 c080 eda080 f4908080").map((hex) => Buffer.from(hex, "hex"));
const mixed = fc
  .array(weighted([8, asBytes(common)], [6, asBytes(rare)], [1, asBytes(token)], [1, invalid]), { maxLength: 12 })
  .map((parts) => Buffer.concat(parts));
const text = weighted(
  [3, mixed],
  [2, asBytes(joined(common, 0, 8))],
  [1, asBytes(joined(oneOf("a ab abc c é è"), 5, 25))],
);
const template = joined(oneOf("- x 1 } $ $$ $0 $1 $2 ${1} ${2} $x ${x} ${y1} $01 $10 ${ ${}"), 0, 4);

function casesOf(pattern: fc.Arbitrary<Buffer>): fc.Arbitrary<RegexCase> {
  return fc.noBias(fc.record({ pattern, template, texts: fc.array(text, { minLength: 4, maxLength: 4 }) }));
}

export const wellFormedCases = casesOf(asBytes(weighted([3, rich], [2, tangled], [1, wordy])));
export const doubtfulCases = casesOf(weighted([3, asBytes(soup)], [1, damaged]));
