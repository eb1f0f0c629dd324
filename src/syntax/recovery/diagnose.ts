/**
 * Explains a syntax error. The likeliest causes are tried first; if none fits, the message lists what the parser
 * expected.
 */

import type { Label } from "../../generated/ulp.js";
import type { Hint } from "../../source/diagnostic.js";
import { fix, quote, remove } from "../../source/fix.js";
import { closest, didYouMean } from "../../source/suggest.js";
import { KEYWORDS } from "../words.js";
import type { Draft, Edit, Finding, Site } from "./draft.js";
import {
  braceSurplus,
  CLOSERS,
  dedentedBlock,
  indentedBody,
  isArm,
  isCloser,
  openBracket,
  statementEnd,
  surplusCloser,
} from "./extent.js";
import { findHabit } from "./match-habit.js";
import { isUsedAsName, misusedSpawn } from "./spawn.js";
import { expressionAsStatement } from "./statement-start.js";
import { unclosedTypeArguments, undottedTypeArguments } from "./type-arguments.js";

export function diagnose(site: Site): Finding {
  return (
    unclosedBlock(site) ??
    unopenedBlock(site) ??
    commaForSemicolon(site) ??
    undottedTypeArguments(site) ??
    unclosedTypeArguments(site) ??
    misusedSpawn(site) ??
    findHabit(site) ??
    misspeltKeyword(site) ??
    missingVariantComma(site) ??
    missingSemicolon(site) ??
    keywordAsName(site) ??
    unbalancedBracket(site) ??
    missingSeparator(site) ??
    misplaced(site) ??
    expressionAsStatement(site) ??
    unexpected(site)
  );
}

function insertion(at: number, label: Label): Edit {
  return { from: at, to: at, insert: [label] };
}

/** For a repair that the message spells out. */
function repaired(draft: Draft, repair: Edit): Pick<Finding, "repair" | "remedy"> {
  return { repair, remedy: draft.remedy(repair) };
}

function unclosedBlock({ draft, at }: Site): Finding | undefined {
  const block = braceSurplus(draft) > 0 ? dedentedBlock(draft, at) : undefined;
  if (block === undefined || !draft.accepts(block.before, "}")) return undefined;
  const isAtEnd = draft.is(block.before, "END");
  const line = draft.line(block.before);
  return {
    span: draft.span(block.opener),
    message: "this `{` is never closed",
    hints: [
      isAtEnd ? "the file ends before its `}`" : `going by the indentation, its \`}\` belongs before line ${line}`,
    ],
    ...repaired(draft, insertion(block.before, "}")),
  };
}

/** Finds a missing `{`. The parser may fail far below it, since a body needs no braces. */
function unopenedBlock({ draft, at }: Site): Finding | undefined {
  const closer = braceSurplus(draft) < 0 ? surplusCloser(draft) : undefined;
  const body = closer === undefined ? undefined : indentedBody(draft, closer);
  if (closer === undefined || body === undefined || body > at || draft.is(body - 1, ";", "{")) return undefined;
  if (!draft.accepts(body, "{")) return undefined;
  return {
    span: draft.span(body, body),
    message: "missing `{` at the start of this block",
    hints: [`going by the indentation, the \`}\` on line ${draft.line(closer)} closes it`],
    ...repaired(draft, insertion(body, "{")),
  };
}

const MAX_PATTERN_TOKENS = 16;

/** Arms and fields, one on a line, end in `,` in many languages. */
function commaForSemicolon({ draft, start, at }: Site): Finding | undefined {
  const brace = openBracket(draft, at);
  if (brace === undefined || !draft.is(brace, "{")) return undefined;
  const isAmongArms = isArm(draft, at);
  if (!isAmongArms && !draft.accepts(brace + 1, "embed")) return undefined;
  // What follows the comma may read as more arguments, up to the end of the next pattern.
  const isAtPatternEnd = isAmongArms && draft.is(at, "=>", ":", "_");
  for (let comma = at; comma > start && comma >= at - (isAtPatternEnd ? MAX_PATTERN_TOKENS : 2); comma--) {
    if (!draft.is(comma, ",") || !draft.accepts(comma, ";")) continue;
    const isNearError = isAtPatternEnd ? comma >= at - 2 : isAmongArms && comma === at;
    if (!draft.tokens[comma + 1].startsLine && !isNearError) continue;
    const message = `${isAmongArms ? "an arm of a `match`" : "a field"} ends with \`;\`, not \`,\``;
    return { span: draft.span(comma), message, ...repaired(draft, { from: comma, to: comma + 1, insert: [";"] }) };
  }
  return undefined;
}

function misspeltKeyword({ draft, start, at }: Site): Finding | undefined {
  if (!draft.is(start, "NAME") || draft.tokens[at].startsLine) return undefined;
  const word = draft.text(start);
  const keyword = closest(word, KEYWORDS);
  if (keyword === undefined) return undefined;
  const repair = { from: start, to: start + 1, insert: [keyword as Label] };
  if (!draft.wouldReach(repair, at + 1)) return undefined;
  return {
    span: draft.span(start),
    message: `\`${word}\` is not a keyword`,
    hints: [didYouMean(draft.span(start), keyword)],
    repair,
  };
}

/**
 * Finds a missing `,` between variants. The parser would also accept a `;`, but would then read the other variants as
 * members.
 */
function missingVariantComma({ draft, start, at }: Site): Finding | undefined {
  const isAmongVariants = draft.is(start, "enum") || (draft.is(start, "pub") && draft.is(start + 1, "enum"));
  const repair = insertion(at, ",");
  if (!isAmongVariants || !draft.is(at, "NAME") || !draft.wouldReach(repair, at + 1)) return undefined;
  return { span: draft.span(at, at), message: "missing `,` after this variant", ...repaired(draft, repair) };
}

/** A missing `;` may show only on the next line, since `println` and a name there read as one call. */
function missingSemicolon({ draft, start, at }: Site): Finding | undefined {
  for (let index = at; index > start && index > at - 8; index--) {
    const endsLine = draft.tokens[index].startsLine || draft.is(index, "}", "END") || draft.is(index, "else");
    if (!endsLine || !draft.accepts(index, ";") || draft.accepts(index, "]")) continue;
    const repair = insertion(index, ";");
    if ((index < at || draft.is(at, "else")) && !draft.wouldReach(repair, at + Number(index < at))) continue;
    const span = draft.span(index, index);
    const isDivision = /^ *\/\/ ?(?:\d+|\w+;|\w+ [-+*].*;)[;)]*\n/.test(draft.file.text.slice(span.end, span.end + 80));
    const hints = isDivision ? ["`//` starts a comment; `/` on two integers already gives an integer"] : [];
    return { span, message: "missing `;` at the end of this statement", hints, ...repaired(draft, repair) };
  }
  return undefined;
}

function keywordAsName({ draft, start, at }: Site): Finding | undefined {
  for (let index = at; index >= Math.max(start, at - 1); index--) {
    const word = draft.text(index);
    if (!draft.is(index, "PRIM") && !KEYWORDS.includes(word)) continue;
    if (draft.is(index, "PRIM") && draft.is(index - 1, "GROUP")) continue;
    // `if ;` and `while (` lack something else: they are not calls of a function with an unlucky name.
    if (index === start && !isUsedAsName(draft, index) && !draft.is(index + 1, "=", "+=", "-=", ".", "++", "--", "["))
      continue;
    if (index === start && draft.is(index, "var", "const", "PRIM") && draft.is(index + 1, "=")) continue;
    if (index < at && draft.is(index, "not", "try", "mut", "fn", "and", "or", "in") && !draft.is(at, "=")) continue;
    const repair: Edit = { from: index, to: index + 1, insert: ["NAME"] };
    if (draft.tokens[index + 1].startsLine || !draft.wouldReach(repair, at + 1)) continue;
    const message = `\`${word}\` is a ${draft.is(index, "PRIM") ? "type" : "keyword"}, and cannot be used as a name`;
    return { span: draft.span(index), message, hints: [`choose another name, such as ${quote(word, "_")}`], repair };
  }
  return undefined;
}

function unbalancedBracket(site: Site): Finding | undefined {
  const { draft, start, at } = site;
  const opener = openBracket(draft, at, start);
  const found = draft.label(at);
  if (opener === undefined) {
    if (!isCloser(found) || (found === "}" && openBracket(draft, at) !== undefined)) return undefined;
    if (found === "}" && at > start) return undefined;
    const repair = found === "}" ? { from: at, to: at + 1, insert: [] } : undefined;
    const surplus = found === "}" ? (surplusCloser(draft) ?? at) : at;
    const hints =
      surplus < at ? [`going by the indentation, the \`}\` on line ${draft.line(surplus)} lacks its \`{\``] : [];
    return { span: draft.span(at), message: `this \`${found}\` has nothing to close`, hints, repair };
  }

  const closer = CLOSERS[draft.label(opener)];
  let depth = 1;
  for (let index = at, end = statementEnd(site); index < end && depth > 0; index++) {
    depth += Number(CLOSERS[draft.label(index)] === closer) - Number(draft.label(index) === closer);
  }
  if (depth === 0 || (closer === "}" && braceSurplus(draft) <= 0)) return undefined;
  const isPlaceKnown = closer !== undefined && draft.accepts(at, closer) && !draft.tokens[at].startsLine;
  return {
    span: draft.span(opener),
    message: `this \`${draft.text(opener)}\` is never closed`,
    hints: [isPlaceKnown ? closeBracket(site, closer) : undefined],
  };
}

/** A closer of another kind either stands for this one, or closes a bracket further out. */
function closeBracket({ draft, start, at }: Site, closer: Label): Hint {
  const last = statementEnd({ draft, start, at }) - 1;
  const swap = { from: at, to: at + 1, insert: [closer] };
  const added = insertion(at, closer);
  if (isCloser(draft.label(at)) && draft.reach(swap, last) > draft.reach(added, last)) {
    return fix`it needs ${draft.change(swap)}, not ${describe(draft, at)}`;
  }
  return draft.wouldReach(added, last) ? fix`add ${draft.change(added)} before ${describe(draft, at)}` : undefined;
}

const EXAMPLE_HEADS: Partial<Record<Label, Hint>> = {
  if: "as in `if x > 0: { … }`",
  while: "as in `while x > 0: { … }`",
  for: "as in `for x in xs: { … }`",
  match: "as in `match x: { … }`",
};

/** The `:` after a condition, or the `=>` before a function's body. */
function missingSeparator({ draft, start, at }: Site): Finding | undefined {
  const span = draft.span(at, at);
  const isClear = (repair: Edit): boolean => draft.wouldReach(repair, draft.is(at, "{") ? at : at + 1);
  const colon = insertion(at, ":");
  if (isClear(colon)) {
    const head = draft.tokens.slice(start, at).findLastIndex(({ label }) => label in EXAMPLE_HEADS);
    const word = head < 0 ? undefined : draft.label(start + head);
    const bracket = openBracket(draft, at, start);
    // Only the `if` of a guard stands where a `:` could.
    if (word === "if" && draft.accepts(start + head, ":")) {
      const hints = ["as in `Num(n) if n > 0: …`"];
      return { span, message: "missing `:` after the guard", hints, ...repaired(draft, colon) };
    }
    if (word !== undefined && (bracket === undefined || draft.is(at, "{"))) {
      const what = word === "for" ? "the head of `for`" : word === "match" ? "the value to match" : "the condition";
      const hints = [EXAMPLE_HEADS[word]];
      return { span, message: `missing \`:\` after ${what}`, hints, ...repaired(draft, colon) };
    }
  }
  const arrow = insertion(at, "=>");
  if (!isClear(arrow) || !draft.is(at, "{", "return")) return undefined;
  const hints = ["as in `fn twice(int x) -> int => { return 2 * x; }`"];
  return { span, message: "missing `=>` before the function's body", hints, ...repaired(draft, arrow) };
}

/** Something well formed that cannot stand here. */
function misplaced({ draft, start }: Site): Finding | undefined {
  const span = draft.span(start);
  const isInBody = draft.accepts(start, "return") && !draft.accepts(start, "import");
  if (isInBody && draft.is(start, "fn") && draft.is(start + 1, "NAME")) {
    const hint = `move it to the top level, or write \`var ${draft.text(start + 1)} = fn int x => …;\``;
    return { span, message: "a function cannot be defined inside a block", hints: [hint] };
  }
  if (isInBody && draft.is(start, "struct", "class", "enum", "interface", "alias", "extern", "import", "pub", "@")) {
    return { span, message: `\`${draft.text(start)}\` belongs at the top level of the file` };
  }
  if (draft.is(start, "else")) {
    const hint =
      draft.is(start - 2, "}") && draft.wouldReach({ from: start - 1, to: start, insert: [] }, start)
        ? fix`remove the ${remove(draft.span(start - 1))} after the \`}\``
        : "a branch of several statements needs `{ }`";
    return { span, message: "this `else` has no `if`", hints: [hint] };
  }
  return undefined;
}

function unexpected({ draft, at, start }: Site): Finding {
  const expected = listOf(expectations(draft, at));
  if (at > start && (draft.tokens[at].startsLine || draft.is(at, "END"))) {
    return { span: draft.span(at, at), message: `expected ${expected} after ${describe(draft, at - 1)}` };
  }
  return { span: draft.span(at), message: `expected ${expected}, but found ${describe(draft, at)}` };
}

/** Names what may come next by the tokens that could start it, and leaves out the operators that always may. */
function expectations(draft: Draft, at: number): string[] {
  const accepts = (label: Label): boolean => draft.accepts(at, label);
  if (accepts("INVALID")) {
    if (accepts("return")) return ["a statement"];
    if (accepts("embed")) return ["a field", "a method"];
    return accepts("fn") ? ["a method's signature"] : ["a pattern"];
  }
  if (accepts("struct")) return ["a definition", "`const`"];
  if (accepts("FLOAT")) return accepts("=") ? ["`=`", "arguments", "`;`"] : ["a value"];
  if (accepts("true")) return ["a pattern"];

  const signs: Label[] = [",", "=", "in", ":", ";", "=>", ")", "]", ">", "{", "}", "else", "fn"];
  const isOperator = (label: Label): boolean => (label === "in" || label === ">") && accepts("|");
  const isImplied = (label: Label): boolean => label === "fn" && accepts("PRIM");
  const words = signs.filter((label) => accepts(label) && !isOperator(label) && !isImplied(label));
  const first = accepts("PRIM") ? ["a type"] : accepts("NAME") ? ["a name"] : [];
  const all = [...first, ...words.map((label) => `\`${label}\``)];
  if (all.length > 0) return all.slice(0, 4);
  if (accepts("INT")) return ["an integer"];
  return accepts(".") ? ["`(`", "`.`"] : ["`(`"];
}

function listOf(items: readonly string[]): string {
  return items.length === 1 ? items[0] : `${items.slice(0, -1).join(", ")} or ${items.at(-1)}`;
}

function describe(draft: Draft, index: number): string {
  if (draft.is(index, "END")) return "the end of the file";
  if (draft.is(index, "OPEN", "CLOSE")) return "a string";
  return `\`${draft.text(index) || draft.label(index)}\``;
}
