/** Matches the tokens around a syntax error against habits: ways of writing that come from other languages. */

import type { Label } from "../../generated/ulp.js";
import { Diagnostics } from "../../source/diagnostic.js";
import { SourceFile, textOf } from "../../source/file.js";
import { described, type Fix, fix, quote, replace } from "../../source/fix.js";
import { tokenize } from "../lexer.js";
import { FOREIGN_TYPES } from "../words.js";
import type { Draft, Edit, Finding, Site } from "./draft.js";
import { isArm, openBracket } from "./extent.js";
import { definitionHabits } from "./habits-in-definitions.js";
import { expressionHabits } from "./habits-in-expressions.js";
import { genericHabits } from "./habits-in-generics.js";
import { importHabits } from "./habits-in-imports.js";
import { memberHabits } from "./habits-in-members.js";
import { patternHabits, testHabits } from "./habits-in-patterns.js";
import { labelHabits, strayPrefixHabits } from "./habits-in-prefixes.js";
import { statementHabits } from "./habits-in-statements.js";
import { taskHabits } from "./habits-in-tasks.js";

/** A way of writing that is right in another language, and what to write in ulp. */
export interface Habit {
  /** A file with this mistake. A test requires that it gets this message. */
  readonly example: string;
  /**
   * Matched against whole tokens, one space apart, with every string as `" "`. With `^` it describes how the broken
   * statement starts; without, it must reach the token that the parser refused. The group `here` is what gets marked.
   */
  readonly pattern: RegExp;
  /** In this and the hints, `$1` is the text of a group, and `$T1` the same with its types as ulp names them. */
  readonly message: string;
  readonly hint?: string;
  /** A hint whose first quotation, up to any `…`, is put in the place of the group `old`, or else of `here`. */
  readonly fix?: string;
  /** What replaces `here`, if that is certain: tokens and groups, one space apart. */
  readonly repair?: string;
  /** A token that must be able to stand at the start of `here`. It tells a value from a type, say. */
  readonly where?: Label;
  /** A token that must not be able to stand there. */
  readonly unless?: Label;
  /** The keywords of which one must own the innermost braces around the error. */
  readonly inside?: readonly Label[];
}

/** How many tokens are looked at on each side of the error. */
const REACH = 60;

interface CompiledHabit extends Habit {
  readonly isAnchored: boolean;
}

let compiled: readonly CompiledHabit[] | undefined;

/** With patterns that match only whole tokens, and tell where their groups lie. */
export function habits(): readonly CompiledHabit[] {
  compiled ??= [
    importHabits,
    taskHabits,
    genericHabits,
    memberHabits,
    labelHabits,
    definitionHabits,
    testHabits,
    statementHabits,
    expressionHabits,
    patternHabits,
    strayPrefixHabits,
  ]
    .flatMap((table) => table())
    .map((habit) => ({
      ...habit,
      isAnchored: habit.pattern.source.startsWith("^"),
      pattern: new RegExp(`(?<![^ ])(?:${habit.pattern.source})(?![^ ])`, "dg"),
    }));
  return compiled;
}

export function findHabit(site: Site): Finding | undefined {
  const { draft, at } = site;
  const excerpt = new Excerpt(site);
  for (const habit of habits()) {
    const { pattern, isAnchored, message, hint, repair, where, unless, inside } = habit;
    for (const match of excerpt.text.matchAll(pattern)) {
      const ranges = (match.indices ?? []).map((range) => range && excerpt.tokensOf(range));
      const whole = ranges[0];
      const here = match.indices?.groups?.here;
      const [from, to] = here === undefined ? whole : excerpt.tokensOf(here);
      if (isAnchored ? from > at + 1 : whole[0] > at || whole[1] <= at) continue;
      if (where !== undefined && !draft.accepts(from, where)) continue;
      if (unless !== undefined && draft.accepts(from, unless)) continue;
      if (inside !== undefined && !inside.includes(ownerOfBraces(site))) continue;

      const fill = (template: string): string =>
        template.replace(/\$(T?)(\d)/g, (_, isType, group) => {
          const text = ranges[group] === undefined ? "" : textOf(draft.span(...ranges[group]));
          return isType ? withUlpTypes(text, draft) : text;
        });
      const edit = repair === undefined ? undefined : editFor(draft, from, to, repair, ranges);
      // The repair must fit the next token too, unless that is the `!` of another habit, as in `a && !b`.
      const last = Math.max(at, draft.is(to, "!") ? to - 1 : to);
      const sure = edit !== undefined && draft.wouldReach(edit, last) ? edit : undefined;
      const old = match.indices?.groups?.old;
      const replaced = old === undefined ? ([from, to] as const) : excerpt.tokensOf(old);
      return {
        span: draft.span(from, to),
        message: fill(message),
        hints: [habit.fix && fixFrom(draft, replaced, habit.fix.split("`").map(fill)), hint && fill(hint)],
        remedy: sure && habit.fix === undefined ? draft.remedy(sure) : undefined,
        repair: sure,
      };
    }
  }
  return undefined;
}

function ownerOfBraces({ draft, at }: Site): Label {
  let index = openBracket(draft, at) ?? 0;
  while (index > 0 && !draft.is(index, "{")) index = openBracket(draft, index) ?? 0;
  if (draft.is(index - 1, ":")) return isArm(draft, index + 1) ? "match" : ":";
  while (index > 0 && !draft.is(index, "struct", "class", "enum", "interface", ";", "}", "=>")) index--;
  return draft.label(index);
}

/** `parts` are the words of a hint and its quotations in turn. There is no fix if the parser would refuse the code. */
function fixFrom(draft: Draft, [from, to]: readonly [number, number], parts: readonly string[]): Fix | undefined {
  const [before, shown, ...after] = parts;
  const code = shown.replace(/[ (]?….*/, "");
  const { count, kinds, grammar } = tokenize(new SourceFile("", code), new Diagnostics());
  const insert = Array.from(kinds.subarray(0, count - 1), (kind) => grammar.terminals[kind]);
  const endsLine = draft.tokens[to].startsLine || draft.is(to, "END");
  if (!draft.wouldReach({ from, to, insert }, endsLine ? to - 1 : to)) return undefined;
  return fix`${before}${described(quote(shown), replace(draft.span(from, to), code))}${after.join("`")}`;
}

/** A name that the file defines is left as it is. */
function withUlpTypes(text: string, draft: Draft): string {
  const isDefined = (name: string): boolean =>
    draft.tokens.some((_, at) => draft.is(at - 1, "struct", "class", "enum", "alias") && draft.text(at) === name);
  return text.replace(/\w+/g, (name) =>
    FOREIGN_TYPES.has(name) && !isDefined(name) ? `${FOREIGN_TYPES.get(name)}` : name,
  );
}

function editFor(draft: Draft, from: number, to: number, repair: string, ranges: readonly [number, number][]): Edit {
  const insert = (repair.match(/\S+/g) ?? []).flatMap((word): Edit["insert"] =>
    /^\$\d$/.test(word) ? draft.tokens.slice(...ranges[Number(word[1])]) : [word as Label],
  );
  return { from, to, insert };
}

/** The broken statement up to the end of the error's line, as habits see it. */
class Excerpt {
  readonly text: string;
  readonly #indexes: number[] = [];
  readonly #offsets: number[] = [];

  constructor({ draft, start, at }: Site) {
    const first = Math.max(start, at - REACH);
    // Where a `;` would do, the next line is most likely another statement.
    const lacksSemicolon =
      at > start && draft.tokens[at].startsLine && draft.accepts(at, ";") && !draft.is(at, "{", "?");
    let text = first > start ? "… " : "";
    let index = first;
    for (; index < at + REACH && !draft.is(index, "END"); index++) {
      if (index > at ? draft.tokens[index].startsLine : index === at && lacksSemicolon) break;
      if (draft.is(index, "TEXT")) continue;
      this.#indexes.push(index);
      this.#offsets.push(text.length);
      text += `${wordFor(draft, index)} `;
    }
    this.#indexes.push(index);
    this.#offsets.push(text.length);
    this.text = text.trimEnd();
  }

  /** The first token in a stretch of the text, and the one after the last. */
  tokensOf([start, end]: [number, number]): [number, number] {
    const indexAt = (offset: number): number => this.#indexes[this.#offsets.findIndex((each) => each >= offset)];
    return [indexAt(start), indexAt(end)];
  }
}

const MAX_WORD = 60;

function wordFor(draft: Draft, index: number): string {
  if (draft.is(index, "OPEN", "CLOSE")) return '"';
  if (draft.is(index, "NAME", "PRIM", "INT", "FLOAT")) return draft.text(index).slice(0, MAX_WORD);
  if (draft.is(index, "CALL", "GROUP", "INDEX", "GT")) return draft.text(index);
  return draft.label(index);
}
