/** Explains `f<T>(x)`, which lacks the `.` before its type arguments, and `f.<T(x)`, which lacks their `>`. */
import { described, fix, insertBefore, quote } from "../../source/fix.js";
import type { Draft, Edit, Finding, Site } from "./draft.js";

/** How many tokens a list of type arguments is taken to have at most. */
const REACH = 60;

export function undottedTypeArguments({ draft, start, at }: Site): Finding | undefined {
  for (let open = Math.max(start + 1, at - REACH); open <= at; open++) {
    if (!draft.is(open, "<") || !draft.is(open - 1, "NAME")) continue;
    const close = closingAngle(draft, open);
    if (close === undefined || close + 1 < at || !draft.is(close + 1, "(", "GROUP", ".")) continue;
    // `a < b > (c)` is a chain of comparisons.
    const isSpaced = draft.tokens[open - 1].end < draft.tokens[open].start;
    if (isSpaced && draft.is(open + 1, "NAME") && /^[a-z]/.test(draft.text(open + 1))) continue;
    const repair: Edit = { from: open, to: open, insert: ["."] };
    if (!draft.wouldReach(repair, close + 1)) continue;
    let first = open - 1;
    while (draft.is(first - 1, ".") && draft.is(first - 2, "NAME")) first -= 2;
    const list = draft.span(open, close + 1);
    const rest = draft.is(close + 1, ".") ? "" : draft.is(close + 2, ")") ? "()" : "(…)";
    const change = described(quote(draft.span(first, open), ".", list, rest), insertBefore(list, "."));
    return {
      span: list,
      message: "type arguments in a value need a `.` before their `<`",
      hints: [fix`write ${change}`],
      repair,
    };
  }
  return undefined;
}

export function unclosedTypeArguments({ draft, start, at }: Site): Finding | undefined {
  const opens: number[] = [];
  for (let index = start; index < at; index++) {
    if (draft.is(index, "<") && (opens.length > 0 || isDotted(draft, index))) opens.push(index);
    if (draft.is(index, ">", "GT")) opens.pop();
  }
  if (opens.length === 0 || !draft.accepts(at, ">")) return undefined;
  const [open] = opens;
  if (closingAngle(draft, open) !== undefined) return undefined;
  const repair: Edit = { from: at, to: at, insert: [">"] };
  const isSure = opens.length === 1 && draft.is(at, "CALL", "(", "GROUP") && draft.wouldReach(repair, at + 1);
  return {
    span: draft.span(open - 1, open + 1),
    message: "this `.<` is never closed",
    hints: [
      isSure ? fix`add ${insertBefore(draft.span(at), ">")} before the arguments` : "type arguments end with `>`",
    ],
    repair: isSure ? repair : undefined,
  };
}

/** The `>` for a `<`, if nothing between them ends a statement or a bracket around the `<`. */
function closingAngle(draft: Draft, open: number): number | undefined {
  for (let index = open, angles = 0, brackets = 0; index < open + REACH; index++) {
    if (draft.is(index, ";", "{", "}", ":", "=", "END")) break;
    if (draft.is(index, "(", "CALL", "GROUP", "[", "INDEX")) brackets++;
    if (draft.is(index, ")", "]") && brackets-- === 0) break;
    if (draft.is(index, "<")) angles++;
    if (draft.is(index, ">", "GT") && --angles === 0) return brackets === 0 ? index : undefined;
  }
  return undefined;
}

/** In `point. < limit` it is a name that is missing. */
function isDotted(draft: Draft, open: number): boolean {
  return draft.is(open - 1, ".") && draft.tokens[open - 1].end === draft.tokens[open].start;
}
