/** Finds where a broken statement starts and ends, and which bracket is unclosed, by brackets and indentation. */
import type { Label } from "../../generated/ulp.js";
import type { Draft, Edit, Site } from "./draft.js";

export const CLOSERS: Partial<Record<Label, Label>> = {
  "(": ")",
  CALL: ")",
  GROUP: ")",
  "[": "]",
  INDEX: "]",
  "{": "}",
  "${": "}",
};

export function isCloser(label: Label): boolean {
  return label === ")" || label === "]" || label === "}";
}

/** The innermost bracket still open at `at`, if it is at or after `from`. */
export function openBracket(draft: Draft, at: number, from = 0): number | undefined {
  for (let index = at - 1, depth = 0; index >= from; index--) {
    if (isCloser(draft.label(index))) depth++;
    else if (draft.label(index) in CLOSERS && depth-- === 0) return index;
  }
  return undefined;
}

/** The bracket that closes the one at `opener`, or else the end of the file. */
export function closingBracket(draft: Draft, opener: number): number {
  let index = opener;
  for (let depth = 0; !draft.is(index, "END"); index++) {
    if (draft.label(index) in CLOSERS) depth++;
    else if (isCloser(draft.label(index)) && --depth === 0) break;
  }
  return index;
}

/** Whether the innermost bracket around a token is that of a `match`. */
export function isArm(draft: Draft, index: number): boolean {
  const brace = openBracket(draft, index) ?? 0;
  return draft.is(brace, "{") && draft.is(brace - 1, ":") && !draft.accepts(brace + 1, "return");
}

/** The first token of the innermost statement, member or arm that is unfinished at `at`. */
export function statementStart(draft: Draft, at: number): number {
  // The `:` of a `:=`, or the first of `a::b`, opens no body.
  const isInPath =
    draft.is(at, ":") && draft.tokens[at].end === draft.tokens[at + 1].start && draft.is(at + 1, "NAME", "<");
  let index = (draft.is(at, "=") || isInPath) && draft.is(at - 1, ":") ? at - 1 : at;
  while (!draft.accepts(index, "INVALID")) {
    index = draft.is(index - 1, "}") ? (openBracket(draft, index - 1) ?? 0) : index - 1;
  }
  return index;
}

/** Words that start something whose braces hold no statements. */
const NOT_STATEMENTS = /^(?:match|switch|struct|class|enum|interface|impl|trait|union|typedef|type|import|use|select)$/;

/** The edit that gives up on a statement. A block at its end is kept for the errors that may be in it. */
export function discard(site: Site): Edit {
  const { draft, start } = site;
  let mayKeepBlock = true;
  let brackets = 0;
  const end = statementEnd(site);
  for (let index = start; index < end && mayKeepBlock; index++) {
    if (draft.is(index, "{")) {
      const holdsFields = draft.is(index + 2, ":", ",") && draft.is(index + 1, "NAME", "INT", "FLOAT");
      const isLiteral = draft.is(index - 1, "=", ",", "return") || (holdsFields && !draft.is(index + 3, "="));
      const isBlock = index > start && brackets === 0 && !isLiteral;
      if (isBlock && index >= site.at) return { from: start, to: index, insert: ["HEAD"] };
      mayKeepBlock = false;
    }
    if (draft.label(index) in CLOSERS) brackets++;
    if (isCloser(draft.label(index))) brackets--;
    const mayBeLiteral = brackets === 0 && draft.is(index, "=", "return") && !draft.is(start, "if", "while", "for");
    if (mayBeLiteral || NOT_STATEMENTS.test(draft.text(index))) mayKeepBlock = false;
  }
  return { from: start, to: end, insert: ["INVALID"] };
}

/** The index after the last token of a broken statement. */
export function statementEnd({ draft, start, at }: Site): number {
  const { tokens } = draft;
  const { indent } = tokens[start];
  const isIndented = (index: number): boolean => tokens[index].startsLine && tokens[index].indent > indent;
  const open: Label[] = [];
  const hasStatementsInHead = draft.is(start, "for") || (draft.is(start, "if") && draft.is(at, "=", ","));
  let braces = 0;

  for (let index = start; ; index++) {
    const { label, startsLine } = tokens[index];
    const isPast = index >= at && index > start;
    if (label === "END" || (label === "}" && braces === 0 && isPast)) return index;
    const goesOn = isIndented(index) || label === "{" || (isCloser(label) && open.length > 0);
    if (isPast && startsLine && braces === 0 && !goesOn) return index;

    if (label in CLOSERS) {
      open.push(label);
      if (CLOSERS[label] === "}") braces++;
    } else if (label === "}" && braces > 0) {
      while (CLOSERS[open.pop() ?? "{"] !== "}");
      braces--;
    } else if (CLOSERS[open.at(-1) ?? "END"] === label) {
      open.pop();
    }

    // The head of a `for` in C, or of an `if` in Go, has semicolons of its own, and a body in Python has no braces.
    const isInHead = hasStatementsInHead && !tokens[index + 1].startsLine;
    const ends =
      label === ";" && open.length === 0 && !isInHead && !(tokens[start].startsLine && isIndented(index + 1));
    if (ends && index >= at) return index + 1;
  }
}

/** How many more `{` than `}` the file has. */
export function braceSurplus({ tokens }: Draft): number {
  let surplus = 0;
  for (const { label } of tokens) surplus += Number(CLOSERS[label] === "}") - Number(label === "}");
  return surplus;
}

/** The first `}` that closes nothing, or is indented further than the line of the `{` that it closes. */
export function surplusCloser({ tokens }: Draft): number | undefined {
  const indents: number[] = [];
  for (const [index, { label, startsLine, indent }] of tokens.entries()) {
    if (CLOSERS[label] === "}") indents.push(indent);
    if (label !== "}") continue;
    const outer = indents.pop();
    if (outer === undefined || (startsLine && indent > outer)) return index;
  }
  return undefined;
}

/** The first token of the indented lines above a `}`, if the line before them is indented just as the `}` is. */
export function indentedBody({ tokens }: Draft, closer: number): number | undefined {
  if (!tokens[closer].startsLine) return undefined;
  let first: number | undefined;
  for (let index = closer - 1; index >= 0; index--) {
    const { startsLine, indent } = tokens[index];
    if (!startsLine) continue;
    if (indent <= tokens[closer].indent) return indent === tokens[closer].indent ? first : undefined;
    first = index;
  }
  return undefined;
}

/** The first `{` that its indentation says should have been closed by `at`, and the token that its `}` belongs before. */
export function dedentedBlock({ tokens }: Draft, at: number): { opener: number; before: number } | undefined {
  const open: number[] = [];
  for (let index = 0; index <= at; index++) {
    const { label, startsLine, indent } = tokens[index];
    const opener = open.at(-1);
    if (opener !== undefined && startsLine) {
      const outer = tokens[opener].indent;
      const first = tokens[opener + 1];
      const isLaidOut = !first.startsLine || first.indent > outer;
      if (label === "END" || (isLaidOut && indent < outer + Number(label !== "}"))) return { opener, before: index };
    }
    if (CLOSERS[label] === "}") open.push(index);
    if (label === "}") open.pop();
  }
  return undefined;
}
