/** The pane that replays the LR parse, one shift or reduction at a time. */
import type { Range, View } from "../model.js";
import { button, element, span } from "./dom.js";
import { LinkedList } from "./list.js";
import { type Content, litAmong, Signal, type State } from "./state.js";

/** A step, which is also the entry that it leaves on top of the stack. */
interface Step {
  readonly symbol: string;
  readonly state: number;
  readonly range: Range;
  /** Absent for a shift. */
  readonly rule: string | undefined;
  /** The index of the token that the parser looks at next. */
  readonly next: number;
  readonly below: Step | undefined;
}

const MAX_STACK_SHOWN = 24;
const MAX_TEXT_SHOWN = 40;

function replay({ tokens, parse }: View): Step[] {
  let top: Step | undefined;
  let next = 0;
  return parse.actions.map((action, index) => {
    const state = parse.states[index];
    if (action < 0) {
      const { label, range } = tokens[next++];
      top = { symbol: label, state, range, rule: undefined, next, below: top };
      return top;
    }
    const { head, length, text } = parse.rules[action];
    const end = top?.range[1] ?? 0;
    let start = end;
    for (let popped = 0; popped < length && top !== undefined; popped++) {
      start = top.range[0];
      top = top.below;
    }
    top = { symbol: head, state, range: [start, end], rule: text, next, below: top };
    return top;
  });
}

function renderStack(top: Step, { tokens }: View): HTMLElement[] {
  const entries: HTMLElement[] = [];
  let step: Step | undefined = top;
  for (; step !== undefined && entries.length < MAX_STACK_SHOWN; step = step.below) {
    const kind = step.rule === undefined ? "shifted" : "reduced";
    entries.unshift(span(`symbol ${kind}`, step.symbol, element("sub", "", String(step.state))));
  }
  if (step !== undefined) entries.unshift(span("sign", "…"));
  return [...entries, span("sign", "•"), span("symbol ahead", tokens[top.next].label)];
}

export function parserPane(state: State): Content {
  const steps = replay(state.view);
  const current = new Signal(0);
  const goTo = (index: number): void => {
    const reached = Math.max(0, Math.min(steps.length - 1, index));
    if (reached === current.value) return;
    current.value = reached;
    state.pin(steps[reached], rows);
    rows.list.reveal(reached);
  };

  const rows: LinkedList<Step> = new LinkedList(state, ({ symbol, rule, range }, index) => {
    const action = rule === undefined ? span("action string", "shift") : span("action keyword", "reduce");
    const row = element("div", "", span("gutter wide", String(index + 1)), action, rule ?? symbol);
    const text = state.view.text.slice(range[0], Math.min(range[1], range[0] + MAX_TEXT_SHOWN));
    if (rule === undefined && text !== symbol) row.append(span("sign", ` ${text.replaceAll("\n", "↵")}`));
    row.classList.toggle("current", index === current.value);
    row.addEventListener("click", () => {
      current.value = index;
    });
    return row;
  });
  const slider = element("input", "");
  Object.assign(slider, { type: "range", min: 0, max: steps.length - 1, ariaLabel: "Step" });
  slider.addEventListener("input", () => goTo(slider.valueAsNumber));
  const stack = element("div", "parse-stack");
  current.watch((index) => {
    slider.valueAsNumber = index;
    if (index < steps.length) stack.replaceChildren(...renderStack(steps[index], state.view));
    stack.scrollTop = stack.scrollHeight;
  });
  state.focus.watch((focus) => {
    if (focus === undefined || focus.from === rows) return;
    const [first] = litAmong(steps, focus);
    current.value = first ?? current.value;
  });

  const body = element("div", "stack", stack, rows.show(steps));
  body.addEventListener("keydown", (event) => {
    if (event.key !== "ArrowLeft" && event.key !== "ArrowRight") return;
    event.preventDefault();
    goTo(current.value + (event.key === "ArrowRight" ? 1 : -1));
  });
  const back = button("‹", "Previous step", () => goTo(current.value - 1));
  return { body, tools: [back, slider, button("›", "Next step", () => goTo(current.value + 1))] };
}
