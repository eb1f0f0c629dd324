/** Explains a statement that reads as an expression, but not as a call or an assignment. */
import type { Label } from "../../generated/ulp.js";
import type { Hint } from "../../source/diagnostic.js";
import { along, described, fix, insertBefore, replace } from "../../source/fix.js";
import type { Finding, Site, Token } from "./draft.js";
import { CLOSERS, closingBracket, isArm, openBracket } from "./extent.js";

const ASSIGNMENTS: Label[] = ["=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", "++", "--"];

export function expressionAsStatement(site: Site): Finding | undefined {
  const { draft, start, at } = site;
  if (!draft.accepts(start, "return") || draft.is(start, "fn", "if", "match")) return undefined;
  let last = start;
  while (!draft.is(last, ";", "END")) last = draft.label(last) in CLOSERS ? closingBracket(draft, last) : last + 1;
  // The parser reads it as a value once something stands before it.
  const asValue: Label[] = ["_", "="];
  const end = Math.min(last, draft.reach({ from: start, to: start, insert: asValue }, last));
  const closed = { from: start, to: end, insert: [...asValue, ...draft.tokens.slice(start, end), ";" as const] };
  if (end < at || !draft.wouldReach(closed, start)) return undefined;
  const isAssigned = draft.is(end, ...ASSIGNMENTS);
  if (end === at && !isAssigned && !draft.is(end, ";", "}", "else", "END") && !draft.tokens[end].startsLine) {
    return undefined;
  }
  return (
    detachedBracket(site, end) ??
    enclosedWhole(site, end) ??
    (isAssigned ? noPlace(site, end) : (surplusOr(site) ?? loneValue(site, end)))
  );
}

/** In `f() [0].run();` the `[` would index in an expression, but here it would start an argument. */
function detachedBracket({ draft, start }: Site, end: number): Finding | undefined {
  const detached: number[] = [];
  for (let index = start; index < end; index++) {
    const followsOperand = index > start && draft.is(index - 1, "NAME", "self", "INT", "CLOSE", ")", "]");
    if (followsOperand && draft.is(index, "(", "GROUP", "[")) detached.push(index);
    if (draft.label(index) in CLOSERS) index = closingBracket(draft, index);
  }
  const insert = draft.tokens.slice(start, end).map((token, offset): Token => {
    if (detached.includes(start + offset)) return { ...token, label: token.label === "[" ? "INDEX" : "CALL" };
    return token.label === "(" && offset === Number(draft.is(start, "try", "spawn"))
      ? { ...token, label: "GROUP" }
      : token;
  });
  const repair = { from: start, to: end, insert };
  if (detached.length === 0 || !draft.wouldReach(repair, end)) return undefined;
  const [first, ...others] = detached.map((index) =>
    replace({ ...draft.span(index, index), end: draft.tokens[index].start }),
  );
  return {
    span: draft.span(detached[0]),
    message: `at the start of a statement, this \`${draft.text(detached[0])}\` must touch what is before it`,
    hints: [fix`remove ${described("the space", along(first, others))}`],
    repair,
  };
}

/** `(x) = 1;` and `(f());`. */
function enclosedWhole({ draft, start }: Site, end: number): Finding | undefined {
  const open = start + Number(draft.is(start, "try"));
  if (!draft.is(open, "(") || closingBracket(draft, open) !== end - 1) return undefined;
  const repair = { from: open, to: end, insert: draft.tokens.slice(open + 1, end - 1) };
  // A lone name would read as a call with no arguments, which is hardly what its parentheses meant.
  if (!draft.wouldReach(repair, end) || (draft.is(end, ";") && !draft.is(end - 2, ")"))) return undefined;
  const what = draft.is(end, ";") ? "a call that is a statement" : "the target of an assignment";
  const change = replace(draft.span(open, end), draft.span(open + 1, end - 1));
  return {
    span: draft.span(open, end),
    message: `${what} takes no parentheses`,
    hints: [fix`write ${change}`],
    repair,
  };
}

function noPlace({ draft, start }: Site, end: number): Finding {
  const withoutTry = { from: start, to: start + 1, insert: [] };
  if (draft.is(start, "try") && draft.wouldReach(withoutTry, end)) {
    return {
      span: draft.span(start),
      message: "this `try` covers only the target of the assignment, which holds no call",
      hints: ["`try` goes just before the call that can fail, as in `x = try f();`"],
    };
  }
  return {
    span: draft.span(start, end),
    message: "this value cannot be assigned",
    hints: ["only variables, fields and elements can"],
  };
}

function loneValue(site: Site, end: number): Finding {
  const span = site.draft.span(site.start);
  return { span, message: "a value cannot stand alone as a statement", hints: [useOfValue(site, end)] };
}

function useOfValue({ draft, start, at }: Site, end: number): Hint {
  const isWhole = draft.is(end, ";");
  if (isWhole && draft.is(at, "==") && draft.wouldReach({ from: at, to: at + 1, insert: ["="] }, at)) {
    return fix`to assign, write ${replace(draft.span(at), "=")}`;
  }
  const brace = openBracket(draft, start) ?? 0;
  if (draft.is(brace - 1, ":") && draft.accepts(brace, "FLOAT"))
    return "an arm gives its value with no braces around it";
  const isTopLevel = draft.accepts(start, "import");
  if (isTopLevel && !isWhole) return undefined;
  if (isTopLevel) return fix`to compute it and drop it, write ${insertBefore(draft.span(start), "_ = ")} before it`;
  return `to give it as a function's result, put \`return\` before ${isArm(draft, start) ? "the `match`" : "it"}`;
}

/** A call that is a statement may have one `try` or one `or`, and no more. */
function surplusOr({ draft, start, at }: Site): Finding | undefined {
  if (!draft.is(at, "or") || !draft.is(at - 1, ")") || !draft.accepts(at, ";")) return undefined;
  const span = draft.span(at);
  if (draft.is(start, "try")) {
    return { span, message: "a statement handles its call with `try` or with `or`, not both" };
  }
  const hints = ["put the rest in a block, as in `f() or { g() or {}; };`"];
  return { span, message: "a call that is a statement takes only one `or`", hints };
}
