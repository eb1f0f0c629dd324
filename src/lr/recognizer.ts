/** An LR parser that builds no tree. Its stacks are immutable, so that error recovery can try a token and back out. */
import { ACCEPT, ERROR, type Grammar } from "./grammar.js";
import type { Tokens } from "./tokens.js";

export interface Stack {
  readonly state: number;
  readonly below: Stack | undefined;
}

export const EMPTY_STACK: Stack = { state: 0, below: undefined };

/** The stack after a token, or undefined if the token cannot come next. */
export function advance({ actions, width, rules }: Grammar, stack: Stack, kind: number): Stack | undefined {
  for (let { state, below } = stack; ; ) {
    const action = actions[state * width + kind];
    if (action === ERROR) return undefined;
    if (action === ACCEPT) return stack;
    if (action > 0) return { state: action, below: { state, below } };

    const { head, body } = rules[~action];
    if (body.length === 0) below = { state, below };
    for (let popped = 1; popped < body.length; popped++) below = below?.below;
    state = actions[(below?.state ?? 0) * width + head];
  }
}

/** The terminals that can come next. */
export function expectedAfter<Label extends string>(grammar: Grammar<Label>, stack: Stack): Label[] {
  return grammar.terminals.filter((_, kind) => advance(grammar, stack, kind) !== undefined);
}

/** The terminals that could stand at `index`, where the tokens before it parse. */
export function expectedAt<Label extends string>(tokens: Tokens<Label>, index: number): Label[] {
  let stack = EMPTY_STACK;
  for (let at = 0; at < index; at++) stack = advance(tokens.grammar, stack, tokens.kinds[at]) ?? stack;
  return expectedAfter(tokens.grammar, stack);
}
