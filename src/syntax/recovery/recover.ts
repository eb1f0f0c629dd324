/**
 * Error recovery, apart from the parsers: it reports each syntax error and edits the tokens until they parse.
 *
 * An error is repaired where the fix is certain. Otherwise the innermost statement, member or arm around it becomes one
 * invalid token, about which later stages stay quiet.
 */
import type { Diagnostics } from "../../source/diagnostic.js";
import { invalidFile, MAX_SYNTAX_ERRORS, type UlpTokens } from "../lexer.js";
import { diagnose } from "./diagnose.js";
import { Draft, type Site, type Token } from "./draft.js";
import { discard, openBracket, statementStart } from "./extent.js";

/** What was done about the token at `at`: those from `from` up to `to` were replaced. */
export interface Repair {
  readonly at: number;
  readonly from: number;
  readonly to: number;
  readonly inserted: readonly Token[];
}

export function recover(tokens: UlpTokens, diagnostics: Diagnostics, onRepair?: (repair: Repair) => void): UlpTokens {
  const draft = new Draft(tokens);
  const isBraceLost = draft.tokens.some((token, index) => token.isFragment && /[{}]/.test(draft.text(index)));
  const keywordsUsedAsNames = new Set<string>();
  let lastErrorAt = -1;

  for (let errors = 0; errors < MAX_SYNTAX_ERRORS; errors++) {
    const at = draft.nextError();
    if (at === undefined) return draft.finish();
    const site = { draft, at, start: statementStart(draft, at) };
    const offset = draft.tokens[at].start;
    const finding = isExplainedByLexer(site) || continuesDiscarded(site) ? undefined : diagnose(site);

    if (finding !== undefined) {
      const { span, message, hints, remedy, repair } = finding;
      const isAboutBraces = /^this `[{}]`/.test(message);
      const isEcho = isAboutBraces ? isBraceLost : offset === lastErrorAt || keywordsUsedAsNames.has(message);
      if (!isEcho) diagnostics.error(span, message, { hints, remedy });
      if (repair?.insert[0] === "NAME") keywordsUsedAsNames.add(message);
    }
    // After a `;` is inserted, the token that follows it may have an error of its own.
    lastErrorAt = finding?.repair?.insert[0] === ";" ? -1 : offset;
    const edit = finding?.repair ?? discard(site);
    draft.apply(edit);
    const { from, to, insert } = edit;
    onRepair?.({ at, from, to, inserted: draft.tokens.slice(from, from + insert.length) });
  }
  return invalidFile(tokens.file);
}

/**
 * The lexer has reported this token, or an unmatched quote later on the line, which makes all its strings unreliable.
 */
function isExplainedByLexer({ draft, at }: Site): boolean {
  const { tokens } = draft;
  if (tokens[at].isFragment) return true;
  for (let index = at + 1; index < tokens.length && !tokens[index].startsLine; index++) {
    if (tokens[index].isFragment && /^(?:["'`]|\$\{)/.test(draft.text(index))) return true;
  }
  return false;
}

/** An `else` or the like, or the arguments of a lambda, after a statement that has been given up on. */
function continuesDiscarded({ draft, start }: Site): boolean {
  const isWhileOfDo = draft.is(start, "while") && !draft.tokens[start].startsLine;
  const isCall = draft.is(start, "(", "CALL") && draft.tokens[start].start === draft.tokens[start - 1]?.end;
  if (!isWhileOfDo && !isCall && !/^(?:else|elif|catch|except|finally|case|default)$/.test(draft.text(start)))
    return false;
  if (draft.is(start - 1, "INVALID")) return true;
  return draft.is(start - 1, "}") && draft.is((openBracket(draft, start - 1) ?? 0) - 1, "HEAD");
}
