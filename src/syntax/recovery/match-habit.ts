/** Looks for a known habit in the tokens around a syntax error. */
import type { Label } from "../../generated/ulp.js";
import type { Draft, Edit, Finding, Site } from "./draft.js";
import { definitionHabits } from "./habits-in-definitions.js";
import { expressionHabits } from "./habits-in-expressions.js";
import { statementHabits } from "./habits-in-statements.js";

/** A way of writing that is right in another language, and what to write in ulp. */
export interface Habit {
  /** A file with this mistake. A test requires that it gets this message. */
  readonly example: string;
  /**
   * Matched against whole tokens, one space apart, with every string as `" "`. With `^` it describes how the broken
   * statement starts; without, it must reach the token that the parser refused. The group `here` is what gets marked.
   */
  readonly pattern: RegExp;
  /** In this and the hint, `$1` is the text of a group. */
  readonly message: string;
  readonly hint?: string;
  /** What replaces `here`, if that is certain: tokens and groups, one space apart. */
  readonly repair?: string;
  /** A token that must be able to stand at the start of `here`. It tells a value from a type, say. */
  readonly where?: Label;
  /** A token that must not be able to stand there. */
  readonly unless?: Label;
}

/** How many tokens are looked at on each side of the error. */
const REACH = 60;

interface CompiledHabit extends Habit {
  readonly isAnchored: boolean;
}

let compiled: readonly CompiledHabit[] | undefined;

/** With patterns that match only whole tokens, and tell where their groups lie. */
export function habits(): readonly CompiledHabit[] {
  compiled ??= [...definitionHabits(), ...statementHabits(), ...expressionHabits()].map((habit) => ({
    ...habit,
    isAnchored: habit.pattern.source.startsWith("^"),
    pattern: new RegExp(`(?<![^ ])(?:${habit.pattern.source})(?![^ ])`, "dg"),
  }));
  return compiled;
}

export function findHabit(site: Site): Finding | undefined {
  const { draft, at } = site;
  const excerpt = new Excerpt(site);
  for (const { pattern, isAnchored, message, hint, repair, where, unless } of habits()) {
    for (const match of excerpt.text.matchAll(pattern)) {
      const ranges = (match.indices ?? []).map((range) => range && excerpt.tokensOf(range));
      const whole = ranges[0];
      const here = match.indices?.groups?.here;
      const [from, to] = here === undefined ? whole : excerpt.tokensOf(here);
      if (isAnchored ? from > at + 1 : whole[0] > at || whole[1] <= at) continue;
      if (where !== undefined && !draft.accepts(from, where)) continue;
      if (unless !== undefined && draft.accepts(from, unless)) continue;

      const quote = (group: string): string => {
        const range = ranges[Number(group)];
        return range === undefined ? "" : draft.file.text.slice(draft.span(...range).start, draft.span(...range).end);
      };
      const fill = (template: string): string => template.replace(/\$(\d)/g, (_, group) => quote(group));
      const edit = repair === undefined ? undefined : editFor(draft, from, to, repair, ranges);
      // The repair must fit the next token too, unless that is the `!` of another habit, as in `a && !b`.
      const last = Math.max(at, draft.is(to, "!") ? to - 1 : to);
      return {
        span: draft.span(from, to),
        message: fill(message),
        hints: hint === undefined ? [] : [fill(hint)],
        repair: edit !== undefined && draft.wouldReach(edit, last) ? edit : undefined,
      };
    }
  }
  return undefined;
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
  if (draft.is(index, "CALL", "INDEX", "GT")) return draft.text(index);
  return draft.label(index);
}
