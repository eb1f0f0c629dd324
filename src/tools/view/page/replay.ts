/** Runs the LR parser over a file's tokens again, with the repairs that recovery made, and keeps every move. */
import { ACCEPT, ERROR, type Grammar, nameOfSymbol } from "../../../lr/grammar.js";
import type { FileView, Range, Repair, Token } from "../model.js";

/** The top of a stack, which shares all below it with the stacks before. */
export interface Stack {
  readonly state: number;
  /** Empty at the bottom. */
  readonly symbol: string;
  readonly range: Range;
  readonly below: Stack | undefined;
}

type Action =
  | { readonly kind: "shift"; readonly to: number }
  | { readonly kind: "reduce"; readonly rule: number; readonly to: number }
  | { readonly kind: "accept" }
  /** `arrival` is the stack before the reductions that were made at this token. */
  | { readonly kind: "stuck"; readonly arrival: Stack; readonly willRecover: boolean }
  | { readonly kind: "recover"; readonly removed: readonly Token[]; readonly inserted: readonly Token[] };

/** A move, with the stack and the token that it was chosen by. */
export type Step = Action & { readonly stack: Stack; readonly ahead: Token; readonly range: Range };

export function replay(grammar: Grammar, file: Pick<FileView, "tokens" | "repairs">): Step[] {
  const { actions, width, rules } = grammar;
  const kinds = new Map(grammar.terminals.map((label, kind) => [label, kind]));
  const tokens = [...file.tokens];
  const unreadable = new Set(tokens.filter(({ label }) => label === "INVALID"));
  const repairs = file.repairs.toReversed();
  const steps: Step[] = [];
  /** For each token reached, the stack that it met. */
  const arrivals: Stack[] = [{ state: 0, symbol: "", range: [0, 0], below: undefined }];

  for (;;) {
    const at = arrivals.length - 1;
    const ahead = tokens[at];
    const repair: Repair | undefined = repairs.at(-1)?.at === at ? repairs.pop() : undefined;
    const actionIn = ({ state }: Stack): number =>
      unreadable.has(ahead) ? ERROR : actions[state * width + (kinds.get(ahead.label) ?? 0)];
    let stack = arrivals[at];
    let action = actionIn(stack);
    for (; action < ACCEPT; action = actionIn(stack)) {
      const { head, body } = rules[~action];
      let [below, start] = [stack, stack.range[1]];
      for (const _ of body) [below, start] = [below.below ?? below, below.range[0]];
      const [to, range] = [actions[below.state * width + head], [start, stack.range[1]] as const];
      steps.push({ kind: "reduce", rule: ~action, to, stack, ahead, range });
      stack = { state: to, symbol: nameOfSymbol(grammar, head), range, below };
    }

    const { range, label } = ahead;
    if (repair === undefined && action === ACCEPT) return [...steps, { kind: "accept", stack, ahead, range }];
    if (repair === undefined && action !== ERROR) {
      steps.push({ kind: "shift", to: action, stack, ahead, range });
      arrivals.push({ state: action, symbol: label, range, below: stack });
      continue;
    }
    steps.push({ kind: "stuck", arrival: arrivals[at], willRecover: repair !== undefined, stack, ahead, range });
    if (repair === undefined) return steps;
    const { from, to, inserted } = repair;
    const removed = tokens.splice(from, to - from, ...inserted);
    const touched = removed.length > 0 ? removed : inserted;
    const extent: Range = [touched[0]?.range[0] ?? range[0], touched.at(-1)?.range[1] ?? range[1]];
    steps.push({ kind: "recover", removed, inserted, stack, ahead, range: extent });
    arrivals.length = Math.min(at, from) + 1;
  }
}
