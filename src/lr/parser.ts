/** The table-driven LR(1) parser. */
import { ACCEPT, ERROR } from "./grammar.js";
import type { Tokens } from "./tokens.js";
import { type ParseTree, TreeBuilder } from "./tree.js";

/** A tree, or the index of the first token that no valid program can have there. */
export type ParseResult<Label extends string> =
  { readonly tree: ParseTree<Label> } | { readonly tree?: undefined; readonly errorAt: number };

export function parseLr<Label extends string>(tokens: Tokens<Label>): ParseResult<Label> {
  const { actions, width, heads, lengths, makesNode } = tokens.grammar;
  const { kinds } = tokens;
  const builder = new TreeBuilder(tokens);
  // The stack, without the current state.
  const below = [0];
  let top = 0;

  for (let token = 0, state = 0; ; token++) {
    const kind = kinds[token];
    let action = actions[state * width + kind];
    for (; action < ACCEPT; action = actions[state * width + kind]) {
      const rule = ~action;
      if (lengths[rule] === 0) below[top] = state;
      top -= lengths[rule] - 1;
      state = actions[below[top - 1] * width + heads[rule]];
      if (makesNode[rule] !== 0) builder.reduce(rule);
    }
    if (action <= ERROR) return action === ERROR ? { errorAt: token } : { tree: builder.finish() };
    below[top++] = state;
    state = action;
    builder.shift();
  }
}
