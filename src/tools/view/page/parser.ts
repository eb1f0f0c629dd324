/** The pane that replays the LR parse, a move at a time, and says why each is made. */
import { batch, computed, untracked } from "@preact/signals-core";
import { type Grammar, printRule } from "../../../lr/grammar.js";
import type { FileView } from "../model.js";
import { COUNT } from "./address.js";
import { button, element, prose, span } from "./dom.js";
import { litAmong, targetOf } from "./focus.js";
import { Listing, type Word, word } from "./listing.js";
import type { Content, Context } from "./pane.js";
import { counted, describeRepair, GRAMMARS, reasonFor, type ShownItem } from "./reasons.js";
import { replay, type Stack, type Step } from "./replay.js";

const MAX_STACK_SHOWN = 12;
const MAX_TEXT_SHOWN = 40;
/** So many of the items that decide a move come first, before the rest of the kernel. */
const MAX_DECIDING = 3;

function wordsOf(step: Step, grammar: Grammar, { text, start }: FileView): Word[] {
  const action = (style: string): Word => word(style, step.kind.padEnd(8));
  switch (step.kind) {
    case "shift":
    case "stuck": {
      const { label, range } = step.ahead;
      const written = text.slice(range[0] - start, Math.min(range[1], range[0] + MAX_TEXT_SHOWN) - start);
      const more = written === label || written === "" ? "" : ` ${written}`;
      return [action(step.kind === "shift" ? "string" : "wrong"), word("", label), word("aside", more)];
    }
    case "reduce": {
      const rule = grammar.rules[step.rule];
      const made = rule.label === null ? [] : [word("aside", "  makes "), word("branch", rule.label)];
      return [action("keyword"), word("", printRule(grammar, rule)), ...made];
    }
    case "recover":
      return [action("wrong"), word("", describeRepair(step).replaceAll("`", ""))];
    case "accept":
      return [action("string")];
  }
}

function renderStack({ stack, ahead }: Step): HTMLElement {
  const entries: HTMLElement[] = [];
  let top: Stack | undefined = stack;
  for (; top !== undefined && entries.length < MAX_STACK_SHOWN; top = top.below) {
    const style = top.below === undefined ? "symbol bottom" : "symbol";
    entries.unshift(span(style, top.symbol || "start", element("sub", "", String(top.state))));
  }
  if (top !== undefined) entries.unshift(span("sign", "…"));
  return element("div", "parse-stack", ...entries, span("sign", "•"), span("symbol ahead", ahead.label));
}

function renderItem({ text, lookaheads, decides }: ShownItem, ahead: string): HTMLElement {
  const isComplete = text.endsWith("•");
  const list = lookaheads.flatMap((label) => [isComplete && label === ahead ? element("mark", "", label) : label, " "]);
  return element(
    "li",
    decides ? "item decides" : "item",
    span("rule", text),
    " ",
    span("lookaheads", "[ ", ...list, "]"),
  );
}

function explain(step: Step, grammar: Grammar, closure: HTMLDetailsElement): HTMLElement[] {
  const { sentence, items, expected } = reasonFor(step, grammar);
  const deciding = items.filter(({ decides }) => decides).slice(0, MAX_DECIDING);
  const shown = [...deciding, ...items.filter((item) => item.isKernel && !deciding.includes(item))];
  const rest = items.filter((item) => !shown.includes(item));
  const listOf = (some: readonly ShownItem[]) =>
    element("ul", "", ...some.map((item) => renderItem(item, step.ahead.label)));
  closure.replaceChildren(element("summary", "", `${counted(rest.length, "more item")} of its closure`), listOf(rest));
  closure.hidden = rest.length === 0;
  const wanted = expected.flatMap((label) => [" ", element("code", "", label)]);
  return [
    renderStack(step),
    element("p", "why", ...prose(sentence)),
    ...(expected.length > 0
      ? [element("p", "expected", "In its place, the parser would have taken any of:", ...wanted)]
      : []),
    element("h3", "", `State ${step.stack.state}: items [ look-aheads ]`),
    listOf(shown),
    closure,
  ];
}

export function parserPane(context: Context): Content {
  const { state, watch } = context;
  const grammar = computed(() => GRAMMARS[state.file.value?.language ?? "ulp"]());
  const steps = computed(() => (state.file.value ? replay(grammar.value, state.file.value) : []));
  const errors = computed(() => steps.value.flatMap(({ kind }, index) => (kind === "stuck" ? [index] : [])));
  const chosen = state.address.setting("step", undefined, COUNT);
  const current = computed(() => Math.min(chosen.value ?? errors.value[0] ?? 0, steps.value.length - 1));
  const goTo = (index: number): boolean => {
    batch(() => {
      chosen.value = Math.max(0, Math.min(steps.value.length - 1, index));
      state.pin(steps.value[chosen.value], listing);
    });
    listing.reveal(current.value);
    return true;
  };
  const listing: Listing<Step> = new Listing(context, {
    name: "Moves of the parser",
    items: steps,
    isConcrete: true,
    wordsOf: (step, index) => {
      const file = state.file.peek();
      return [
        word("aside", `${String(index + 1).padStart(5)}  `),
        ...(file ? wordsOf(step, grammar.peek(), file) : []),
      ];
    },
    styleOf: (_, index) => (index === current.peek() ? "current" : ""),
    rowToShow: () => current.peek(),
    onChoose: (_, index) => {
      chosen.value = index;
      return false;
    },
    keys: [
      { key: "ArrowLeft", run: () => goTo(current.value - 1) },
      { key: "ArrowRight", run: () => goTo(current.value + 1) },
    ],
  });

  // A parse with errors opens at the first, whatever else is lit.
  let seen = errors.peek().length > 0 ? state.focus.peek() : undefined;
  watch(() => {
    const focus = state.focus.value;
    untracked(() => {
      const lit = litAmong(steps.value, targetOf(focus, true));
      const [first] = lit;
      if (focus !== seen && focus?.from !== listing && first !== undefined && !lit.has(current.value))
        chosen.value = first;
      seen = focus;
    });
  });

  const slider = element("input", "");
  Object.assign(slider, { type: "range", min: 0, ariaLabel: "Step" });
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  const toError = button("Next error", () => goTo(errors.value.find((at) => at > current.value) ?? errors.value[0]));
  toError.className = "to-error";
  const explanation = element("div", "");
  const reason = element("div", "reason", toError, explanation);
  Object.assign(reason, { tabIndex: 0, role: "group", ariaLabel: "The reason for this move" });
  const closure = element("details", "");
  watch(() => {
    const step = steps.value[current.value];
    Object.assign(slider, { max: steps.value.length - 1, valueAsNumber: current.value });
    toError.hidden = errors.value.length === 0;
    explanation.replaceChildren(...explain(step, grammar.value, closure));
    untracked(() => listing.reveal(current.value));
  });

  const [back, on] = [
    button("‹", () => goTo(current.value - 1), "Previous step"),
    button("›", () => goTo(current.value + 1), "Next step"),
  ];
  const { body, search } = listing.content;
  return { body: element("div", "stack", reason, body), tools: [back, slider, on], search };
}
