/** Why the parser makes a move: the items of its state, and a sentence. */
import { loadGrammar as loadPython } from "../../../generated/minipython.js";
import { loadGrammar as loadUlp } from "../../../generated/ulp.js";
import { buildAutomaton, type Item, lookaheadsOf, type State } from "../../../lr/automaton.js";
import { type Grammar, nameOfSymbol, printRule, type Rule } from "../../../lr/grammar.js";
import { advance, expectedAfter } from "../../../lr/recognizer.js";
import { remembered } from "../../../source/remembered.js";
import type { Language, Token } from "../model.js";
import type { Step } from "./replay.js";

export const GRAMMARS: Readonly<Record<Language, () => Grammar>> = { ulp: loadUlp, minipython: loadPython };

/** No text is lexed as these: recovery puts them in place of what it gives up on. */
const STAND_INS = ["INVALID", "HEAD"];
const MOST_QUOTED = 8;

const automata = new Map<Grammar, State[]>();

export interface ShownItem {
  readonly text: string;
  readonly lookaheads: readonly string[];
  /** It is the reason for the move. */
  readonly decides: boolean;
  /** It is in the state's kernel, and was not added by the closure. */
  readonly isKernel: boolean;
}

export interface Reason {
  readonly sentence: string;
  readonly items: readonly ShownItem[];
  /** For a parser that is stuck. */
  readonly expected: readonly string[];
}

export function reasonFor(step: Step, grammar: Grammar): Reason {
  const { kernel, items } = remembered(automata, grammar, () => buildAutomaton(grammar))[step.stack.state];
  const kind = grammar.kindOf(step.ahead.label);
  const decides = ({ rule, dot }: Item): boolean => {
    const next = grammar.rules[rule].body.at(dot);
    if (step.kind === "shift") return next === kind;
    return next === undefined && (step.kind === "accept" || (step.kind === "reduce" && step.rule === rule));
  };
  const shown = items.map((item, index) => ({
    text: printRule(grammar, grammar.rules[item.rule], item.dot),
    lookaheads: lookaheadsOf(grammar, item),
    decides: decides(item),
    isKernel: index < kernel.length,
  }));
  const expected = step.kind === "stuck" ? expectedAfter(grammar, step.arrival) : [];
  return {
    sentence: sentenceFor(step, grammar, shown),
    items: shown,
    expected: expected.filter((label) => !STAND_INS.includes(label)),
  };
}

function sentenceFor(step: Step, grammar: Grammar, items: readonly ShownItem[]): string {
  const { label } = step.ahead;
  const ahead = `\`${label}\``;
  const deciding = items.filter(({ decides }) => decides);
  switch (step.kind) {
    case "shift": {
      const others = deciding.length > 1 ? ` and ${counted(deciding.length - 1, "more item")}` : "";
      const complete = items.find(({ text }) => text.endsWith("•"));
      const waits = complete ? ` \`${complete.text}\` is complete, but ${ahead} is not among its look-aheads.` : "";
      return `Shift ${ahead} and go to state ${step.to}, because the dot stands before it in \`${deciding[0].text}\`${others}.${waits}`;
    }
    case "reduce": {
      const [{ text, lookaheads }] = deciding;
      const rule = grammar.rules[step.rule];
      const cause = lookaheads.includes(label)
        ? `because \`${text}\` is complete and ${ahead} is among its look-aheads`
        : `by default: no item here expects ${ahead}, but the tables are smaller for reducing first and refusing it after`;
      return `Reduce to \`${nameOfSymbol(grammar, rule.head)}\` and go to state ${step.to}, ${cause}. ${outcomeOf(rule)}`;
    }
    case "accept":
      return `Accept, because \`${deciding[0].text}\` is complete and the input is at its end.`;
    case "stuck": {
      const end = step.willRecover ? "" : " The parse ends here, and later stages get an empty program.";
      if (label === "INVALID") return `Stuck: the lexer could make no token of this text.${end}`;
      if (advance(grammar, step.arrival, grammar.kindOf(label)) !== undefined) {
        return `Stuck: the grammar would take ${ahead} as a prefix, but the statement after it cannot have one.${end}`;
      }
      return `Stuck: no item of state ${step.stack.state} can shift ${ahead} or has it as a look-ahead.${end}`;
    }
    case "recover": {
      const isGivenUp = step.inserted.some((token) => STAND_INS.includes(token.label));
      const why = isGivenUp
        ? "It cannot tell what was meant, so later stages skip that part."
        : "That is surely what was meant.";
      return `Recovery ${describeRepair(step)}, and the parser goes on from there. ${why}`;
    }
  }
}

/** Ties a rule's name to the label in the parse tree. */
function outcomeOf({ label, isList, head, body }: Rule): string {
  if (label === null) return "A lone symbol stands for itself, so the tree gets no node.";
  if (!isList) return `The tree gets the node \`${label}\`.`;
  return body[0] === head ? `The tree's list \`${label}\` grows.` : `The tree gets the list \`${label}\`.`;
}

export function describeRepair({ removed, inserted }: Extract<Step, { kind: "recover" }>): string {
  if (removed.length === 0) return `inserts ${quoted(inserted)}`;
  return inserted.length === 0 ? `drops ${quoted(removed)}` : `replaces ${quoted(removed)} by ${quoted(inserted)}`;
}

function quoted(tokens: readonly Token[]): string {
  const labels = tokens.slice(0, MOST_QUOTED).map(({ label }) => label);
  return `\`${labels.join(" ")}${tokens.length > MOST_QUOTED ? " …" : ""}\``;
}

export function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
