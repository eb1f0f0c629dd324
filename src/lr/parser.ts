/** The table-driven LR(1) parser. */
import { ACCEPT, ERROR } from "./grammar.js";
import type { Tokens } from "./tokens.js";
import { type ParseTree, TreeBuilder } from "./tree.js";

/** One move of the parser. `token` is the index of the token shifted or looked at, and `state` the state entered. */
export type Step =
  | { readonly kind: "shift"; readonly token: number; readonly state: number }
  | { readonly kind: "reduce"; readonly token: number; readonly state: number; readonly rule: number };

/** A tree, or the index of the first token that no valid program can have there. */
export type ParseResult<Label extends string> =
  { readonly tree: ParseTree<Label> } | { readonly tree?: undefined; readonly errorAt: number };

export function parseLr<Label extends string>(
  tokens: Tokens<Label>,
  onStep?: (step: Step) => void,
): ParseResult<Label> {
  const { actions, width, rules } = tokens.grammar;
  const { kinds } = tokens;
  const builder = new TreeBuilder(tokens);
  const states = [0];
  let top = 0;

  for (let token = 0; ; ) {
    const action = actions[states[top] * width + kinds[token]];
    if (action > 0) {
      states[++top] = action;
      builder.shift();
      onStep?.({ kind: "shift", token, state: action });
      token++;
    } else if (action < ACCEPT) {
      const rule = rules[~action];
      top -= rule.body.length - 1;
      states[top] = actions[states[top - 1] * width + rule.head];
      if (rule.label !== null) builder.reduce(~action);
      onStep?.({ kind: "reduce", token, state: states[top], rule: ~action });
    } else {
      return action === ERROR ? { errorAt: token } : { tree: builder.finish() };
    }
  }
}
