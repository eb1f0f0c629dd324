/**
 * Prints std/regex/unicode_tables.ul: `node scripts/unicode-tables.mjs > std/regex/unicode_tables.ul`.
 *
 * The facts come from asking Node's own regular expressions about each code point, so they are those of its version of
 * Unicode. std/regex/unicode.ul reads the tables.
 */
const words = (text) => text.trim().split(/\s+/);

/** Each general category, with its other names. */
const CATEGORIES = words(`
  Cn/Unassigned Cc/Control/cntrl Cf/Format Co/Private_Use Cs/Surrogate
  Ll/Lowercase_Letter Lm/Modifier_Letter Lo/Other_Letter Lt/Titlecase_Letter Lu/Uppercase_Letter
  Mc/Spacing_Mark Me/Enclosing_Mark Mn/Nonspacing_Mark Nd/Decimal_Number/digit Nl/Letter_Number No/Other_Number
  Pc/Connector_Punctuation Pd/Dash_Punctuation Pe/Close_Punctuation Pf/Final_Punctuation Pi/Initial_Punctuation
  Po/Other_Punctuation Ps/Open_Punctuation Sc/Currency_Symbol Sk/Modifier_Symbol Sm/Math_Symbol So/Other_Symbol
  Zl/Line_Separator Zp/Paragraph_Separator Zs/Space_Separator`);

/** The classes that are unions of categories. */
const UNIONS = words(`
  C/Other L/Letter LC/Cased_Letter M/Mark/Combining_Mark N/Number P/Punctuation/punct S/Symbol Z/Separator`);

/** Node cannot list the scripts. If it knows one that is missing here, `scriptRuns` says so. */
const SCRIPTS = words(`
  Adlam Ahom Anatolian_Hieroglyphs Arabic Armenian Avestan Balinese Bamum Bassa_Vah Batak Bengali Beria_Erfe
  Bhaiksuki Bopomofo Brahmi Braille Buginese Buhid Canadian_Aboriginal Carian Caucasian_Albanian Chakma Cham Cherokee
  Chorasmian Common Coptic Cuneiform Cypriot Cypro_Minoan Cyrillic Deseret Devanagari Dives_Akuru Dogra Duployan
  Egyptian_Hieroglyphs Elbasan Elymaic Ethiopic Garay Georgian Glagolitic Gothic Grantha Greek Gujarati Gunjala_Gondi
  Gurmukhi Gurung_Khema Han Hangul Hanifi_Rohingya Hanunoo Hatran Hebrew Hiragana Imperial_Aramaic Inherited
  Inscriptional_Pahlavi Inscriptional_Parthian Javanese Kaithi Kannada Katakana Kawi Kayah_Li Kharoshthi
  Khitan_Small_Script Khmer Khojki Khudawadi Kirat_Rai Lao Latin Lepcha Limbu Linear_A Linear_B Lisu Lycian Lydian
  Mahajani Makasar Malayalam Mandaic Manichaean Marchen Masaram_Gondi Medefaidrin Meetei_Mayek Mende_Kikakui
  Meroitic_Cursive Meroitic_Hieroglyphs Miao Modi Mongolian Mro Multani Myanmar Nabataean Nag_Mundari Nandinagari
  New_Tai_Lue Newa Nko Nushu Nyiakeng_Puachue_Hmong Ogham Ol_Chiki Ol_Onal Old_Hungarian Old_Italic Old_North_Arabian
  Old_Permic Old_Persian Old_Sogdian Old_South_Arabian Old_Turkic Old_Uyghur Oriya Osage Osmanya Pahawh_Hmong
  Palmyrene Pau_Cin_Hau Phags_Pa Phoenician Psalter_Pahlavi Rejang Runic Samaritan Saurashtra Sharada Shavian Siddham
  Sidetic SignWriting Sinhala Sogdian Sora_Sompeng Soyombo Sundanese Sunuwar Syloti_Nagri Syriac Tagalog Tagbanwa
  Tai_Le Tai_Tham Tai_Viet Tai_Yo Takri Tamil Tangsa Tangut Telugu Thaana Thai Tibetan Tifinagh Tirhuta Todhri
  Tolong_Siki Toto Tulu_Tigalari Ugaritic Vai Vithkuqi Wancho Warang_Citi Yezidi Yi Zanabazar_Square`);

const LINE_LENGTH = 116;
const CHARACTERS = Array.from({ length: 0x110000 }, (_, point) => String.fromCodePoint(point));

const property = (name) => new RegExp(`\\p{${name}}`, "u");
const shortName = (names) => names.split("/")[0];
const loosely = (name) => name.toLowerCase().replaceAll("_", "");

/** Cuts the code points into runs that pass the same test, and gives the test's index and the length of each. */
function runsOf(tests) {
  const runs = [];
  for (const character of CHARACTERS) {
    const run = runs.at(-1);
    if (run && tests[run.value].test(character)) {
      run.length++;
      continue;
    }
    const value = tests.findIndex((test) => test.test(character));
    if (value < 0) throw new Error(`no name is listed for U+${character.codePointAt(0).toString(16)}`);
    runs.push({ value, length: 1 });
  }
  return runs.flatMap(({ value, length }) => [value, length]);
}

function categoryNames() {
  return CATEGORIES.map((names) => {
    const test = property(shortName(names));
    const sample = CHARACTERS.find((character) => test.test(character));
    return loosely([names, ...UNIONS.filter((union) => property(shortName(union)).test(sample))].join("/"));
  });
}

/** The value 0 is for the code points that have no script. */
function scriptRuns() {
  return runsOf([/[\p{Cn}\p{Co}\p{Cs}]/u, ...SCRIPTS.map((name) => property(`Script=${name}`))]);
}

/** For each code point that has other cases, the next of them, or from the last one the first. */
function caseSuccessors() {
  const cased = CHARACTERS.filter((character) => /[\p{Cased}\p{Changes_When_Casefolded}]/u.test(character));
  const all = cased.join("");
  return cased.flatMap((character) => {
    const orbit = all.match(new RegExp(character, "giu"));
    const successor = orbit[(orbit.indexOf(character) + 1) % orbit.length];
    return orbit.length > 1 ? [[character.codePointAt(0), successor.codePointAt(0)]] : [];
  });
}

function foldRuns() {
  const successors = new Map(caseSuccessors());
  const runs = [];
  for (const [point, successor] of successors) {
    const isPaired = Math.abs(successor - point) === 1 && successors.get(successor) === point;
    const shift = isPaired ? 0 : successor - point;
    const run = runs.at(-1);
    if (run?.end === point && run.shift === shift) run.end++;
    else runs.push({ start: point, end: point + 1, shift });
  }
  const zigzag = (number) => (number < 0 ? -2 * number - 1 : 2 * number);
  return runs.flatMap(({ start, end, shift }, at) => [start - (runs[at - 1]?.end ?? 0), end - start, zigzag(shift)]);
}

/** Any leading digits are `a` to `~`, in base 30. The last is `!` to `_`, in base 63. */
function numeral(number) {
  const digit = (zero, value) => String.fromCharCode(zero.charCodeAt(0) + value);
  let text = digit("!", number % 63);
  for (let rest = Math.floor(number / 63); rest > 0; rest = Math.floor(rest / 30)) text = digit("a", rest % 30) + text;
  return text;
}

function constant(comment, name, pieces, separator) {
  const lines = [""];
  for (const piece of pieces) {
    if (lines.at(-1).length + piece.length >= LINE_LENGTH) lines.push("");
    lines.push([lines.pop(), piece].filter(Boolean).join(separator));
  }
  return `// ${comment}\nconst ${name} = \`\n${lines.map((line) => `  ${line}\n`).join("")}  \`;`;
}

const names = (comment, name, list) => constant(comment, name, list, " ");
const numbers = (comment, name, list) => constant(comment, name, list.map(numeral), "");

console.log(
  [
    `// Unicode ${process.versions.unicode}, written by scripts/unicode-tables.mjs. unicode.ul says how to read the numbers.`,
    names("For each category, the names of the classes that it belongs to.", "CATEGORY_NAMES", categoryNames()),
    numbers(
      "Runs of code points from 0 on: the index of the category, and the length.",
      "CATEGORY_RUNS",
      runsOf(CATEGORIES.map(shortName).map(property)),
    ),
    names("The first is no script, and no pattern can name it.", "SCRIPT_NAMES", ["-", ...SCRIPTS.map(loosely)]),
    numbers("Runs of code points from 0 on: the index of the script, and the length.", "SCRIPT_RUNS", scriptRuns()),
    numbers("Each `FoldRun`: the gap before it, its length, and its shift in zigzag form.", "FOLD_RUNS", foldRuns()),
  ].join("\n\n"),
);
