/** Explains the syntax errors around `spawn`, which takes one call with its parentheses, and cannot itself fail. */
import type { Label } from "../../generated/ulp.js";
import { along, type Change, described, fix, insertAfter, insertBefore, quote, remove } from "../../source/fix.js";
import type { Draft, Finding, Site } from "./draft.js";
import { CLOSERS, closingBracket, isCloser } from "./extent.js";

const NEEDS_CALL = "`spawn` must stand before a call";
const EXAMPLE = "as in `spawn f(x);`";
const WAIT_GIVES_FAILURE = "the task's failure comes out of `wait`, as in `var task = spawn f(x); try task.wait();`";

export function misusedSpawn(site: Site): Finding | undefined {
  const { draft, start, at } = site;
  if (draft.is(at, "spawn")) return at === start + 1 && draft.is(start, "try") ? triedSpawn(draft, at) : undefined;
  const leadsHere = (index: number): boolean => index === at - 1 || chainEnd(draft, index + 1) === at;
  let keyword = at - 1;
  while (keyword >= start && !(draft.is(keyword, "spawn") && leadsHere(keyword))) keyword--;
  if (keyword < start || !draft.accepts(keyword, "spawn") || isUsedAsName(draft, keyword)) return undefined;
  if (at > keyword + 1) return afterChain(site, keyword);
  if (draft.is(at, "{")) return spawnedBlock(site, keyword);
  if (draft.is(at, "fn")) return spawnedLambda(draft, at);
  if (draft.is(at, "(")) return spawnedGroup(draft, at);
  if (keyword === start && draft.is(at, ";"))
    return { span: draft.span(keyword), message: NEEDS_CALL, hints: [EXAMPLE] };
  if (!draft.is(at, "try")) return undefined;
  const repair = { from: at, to: at + 1, insert: [] };
  const hints = [fix`remove ${remove(draft.span(at))}`, WAIT_GIVES_FAILURE];
  return { span: draft.span(at), message: "a spawned call takes no `try`", hints, repair };
}

/** Whether the token is a `spawn`, and an earlier one has been repaired to a name. */
export function isUsedAsName(draft: Draft, keyword: number): boolean {
  const isName = (index: number): boolean => draft.is(index, "NAME") && draft.text(index) === "spawn";
  return draft.is(keyword, "spawn") && draft.tokens.some((_, index) => index < keyword && isName(index));
}

/** The token after the names, calls and indexes that start at `first`. */
function chainEnd(draft: Draft, first: number): number {
  if (!draft.is(first, "NAME", "self", "(", "GROUP")) return first;
  const past = (index: number): number => (draft.label(index) in CLOSERS ? closingBracket(draft, index) : index) + 1;
  let index = past(first);
  while (draft.is(index, ".", "CALL", "INDEX")) index = draft.is(index, ".") ? index + 2 : past(index);
  return index;
}

/** The token after an expression, or a list of them, whose brackets are whole. */
function extentOf(draft: Draft, first: number, ...enders: Label[]): number {
  let index = first;
  while (!draft.is(index, "END", ...enders) && !isCloser(draft.label(index))) {
    index = (draft.label(index) in CLOSERS ? closingBracket(draft, index) : index) + 1;
  }
  return Math.min(index, draft.tokens.length - 1);
}

function enclosed(draft: Draft, [from, to]: readonly [number, number], before: string, after: string): Change {
  const span = draft.span(from, to);
  return along(insertBefore(span, before), [insertAfter(span, after)]);
}

function triedSpawn(draft: Draft, keyword: number): Finding | undefined {
  const end = chainEnd(draft, keyword + 1);
  if (!draft.is(keyword + 1, "NAME", "self", "GROUP") || !draft.is(end - 1, ")")) return undefined;
  return (
    spawnedWait(draft, keyword, end) ?? {
      span: draft.span(keyword - 1),
      message: "`try` has nothing to do: `spawn` only starts the task, and cannot fail",
      hints: [fix`remove ${remove(draft.span(keyword - 1))}`, WAIT_GIVES_FAILURE],
      repair: { from: keyword - 1, to: keyword, insert: [] },
    }
  );
}

function spawnedWait(draft: Draft, keyword: number, end: number): Finding | undefined {
  const dot = end - 4;
  if (dot <= keyword || !draft.is(dot - 1, ")") || !draft.is(dot, ".") || draft.text(dot + 1) !== "wait") {
    return undefined;
  }
  const [task, change] = [draft.span(keyword, dot), enclosed(draft, [keyword, dot], "(", ")")];
  return {
    span: draft.span(dot + 1),
    message: "`spawn` takes the whole chain after it, so this `wait` is not the task's",
    hints: [fix`to wait for the task, write ${described(quote("(", task, ").wait()"), change)}`],
    repair: { from: keyword, to: dot, insert: ["GROUP", ...draft.tokens.slice(keyword, dot), ")"] },
  };
}

function spawnedBlock({ draft, start, at }: Site, keyword: number): Finding {
  const end = closingBracket(draft, at) + 1;
  const finding = { span: draft.span(at), message: `${NEEDS_CALL}, not a block` };
  if (!draft.is(end - 1, "}")) return finding;
  const ending: Label[] = keyword === start && !draft.is(end, ";") ? [";"] : [];
  const change = described("`spawn (fn => { … })()`", enclosed(draft, [at, end], "(fn => ", `)()${ending.join("")}`));
  const block = draft.tokens.slice(at, end);
  return {
    ...finding,
    hints: [fix`make it a lambda, and call that: ${change}`],
    repair: { from: at, to: end, insert: ["GROUP", "fn", "=>", ...block, ")", "CALL", ")", ...ending] },
  };
}

function spawnedLambda(draft: Draft, first: number): Finding {
  const arrow = extentOf(draft, first, "=>", ";");
  const hasBlock = draft.is(arrow + 1, "{");
  const end = hasBlock ? closingBracket(draft, arrow + 1) + 1 : extentOf(draft, arrow, ";", ",");
  const isCalled = hasBlock && draft.is(end, "(", "CALL") && draft.tokens[end].start === draft.tokens[end - 1].end;
  const takesNothing = draft.is(first + 1, "=>", "->") || draft.is(first + 2, ")");
  const isWhole = draft.is(arrow, "=>") && (isCalled || (takesNothing && draft.is(end, ";", ",", ")", "]")));
  const change = isWhole ? enclosed(draft, [first, end], "(", isCalled ? ")" : ")()") : undefined;
  return {
    span: draft.span(first),
    message: `${NEEDS_CALL}, so a lambda needs parentheses and arguments`,
    hints: [
      fix`write ${described(isCalled ? "`spawn (fn … => …)(…)`" : "`spawn (fn => …)()`", change)}` ??
        "as in `spawn (fn int n => work(n))(1)`",
    ],
  };
}

/** As in `spawn(f, x);`. */
function spawnedGroup(draft: Draft, opener: number): Finding | undefined {
  const end = closingBracket(draft, opener) + 1;
  if (!draft.is(end, ";")) return undefined;
  const span = draft.span(opener, end);
  const takesNothing = draft.is(opener + 1, "fn") && draft.is(opener + 2, "=>", "->");
  const hint = takesNothing ? fix`to call the lambda, add ${insertAfter(span, "()")} after it` : undefined;
  return { span, message: NEEDS_CALL, hints: [hint ?? EXAMPLE] };
}

function afterChain({ draft, start, at }: Site, keyword: number): Finding | undefined {
  const first = keyword + 1;
  const span = draft.span(first, at);
  if (draft.is(at - 1, ")")) {
    if (!draft.is(at, "or") || keyword !== start) return undefined;
    const message = "`or` has nothing to handle: `spawn` only starts the task, and cannot fail";
    return spawnedWait(draft, keyword, at) ?? { span: draft.span(at), message, hints: [WAIT_GIVES_FAILURE] };
  }
  const end = extentOf(draft, at, ";");
  if (draft.is(at, "(") && closingBracket(draft, at) === end - 1) return undefined;
  const asCall = { from: at, to: end, insert: ["CALL" as const, ...draft.tokens.slice(at, end), ")" as const] };
  if (!draft.is(at - 1, "NAME") || draft.tokens[at].startsLine || !draft.wouldReach(asCall, end)) return undefined;
  const change = withParentheses(draft, first, at, end);
  return {
    span,
    message: "a call after `spawn` needs its parentheses",
    hints: [fix`write ${change}` ?? `give it its arguments: ${quote("spawn ", span, "(…)")}`],
  };
}

/** The callee lies from `first` to `args`, and the arguments from there to `end`. */
function withParentheses(draft: Draft, first: number, args: number, end: number): Change | undefined {
  const callee = draft.span(first, args);
  if (args === first + 1 && /^e?print(?:ln)?$/.test(draft.text(first))) {
    const change = enclosed(draft, [first, end], "(fn => { ", "; })()");
    return described(quote("spawn (fn => { ", draft.span(first, end), "; })()"), change);
  }
  if (args === end) {
    const change = described(quote("spawn ", callee, "()"), insertAfter(callee, "()"));
    return hasParameters(draft, draft.text(args - 1)) ? undefined : change;
  }
  const list = draft.span(args, end);
  const opening = { span: { ...callee, start: callee.end, end: list.start }, text: "(" };
  return { shown: quote("spawn ", callee, "(", list, ")"), edits: [opening, ...insertAfter(list, ")").edits] };
}

/** Whether this file defines a function of the name that takes something. */
function hasParameters(draft: Draft, name: string): boolean {
  return draft.tokens.some(
    (_, at) =>
      draft.is(at - 1, "fn") && draft.text(at) === name && !draft.is(at + 1, "=>", "->") && !draft.is(at + 2, ")"),
  );
}
