/** Notes the calls that stand as statements although all that they do is give a result, as in `s.trim();`. */
import { fix, insertBefore } from "../../source/fix.js";
import { remembered } from "../../source/remembered.js";
import type { Expression, TypedFunction } from "../model/tree.js";
import { descendants } from "../model/walk.js";
import type { Checker } from "../state/checker.js";
import { Site } from "../state/site.js";

/** Call it only after all bodies are checked. */
export function noteDroppedResults(checker: Checker): void {
  const { droppedResults } = checker;
  const withEffects = findEffects(droppedResults.flatMap(({ value }) => calleesOf(value) ?? []));
  const isIdle = (call: Expression): boolean => calleesOf(call)?.every((each) => !withEffects.has(each)) === true;
  // In a generic, the call may have an effect in another instance.
  const useful = new Set(droppedResults.filter(({ value }) => !isIdle(value)).map(({ node }) => node));
  for (const { file, node } of droppedResults) {
    if (useful.has(node)) continue;
    const isBare = node.kind === "call" && node.file.text[node.end - 1] !== ")";
    const discard = isBare ? undefined : insertBefore(node, "_ = ");
    new Site(checker, { file }).report("note", node, "the result of this call is dropped, and it has no other effect", {
      hints: [
        "it changes nothing in place, so assign or use what it gives",
        fix`to drop it on purpose, write ${discard} before it`,
      ],
    });
  }
}

/** Those of the functions, and of all that they call, that may do something besides giving a result. */
function findEffects(roots: readonly TypedFunction[]): Set<TypedFunction> {
  const withEffects = new Set<TypedFunction>();
  const callers = new Map<TypedFunction, TypedFunction[]>();
  const reached = new Set(roots);
  for (const caller of reached) {
    const callees = descendants(caller.body).map((node) => (isEffect(node, caller) ? undefined : calleesOf(node)));
    if (!caller.body || callees.includes(undefined)) {
      withEffects.add(caller);
      continue;
    }
    for (const callee of callees.flatMap((each) => each ?? [])) {
      reached.add(callee);
      remembered(callers, callee, () => []).push(caller);
    }
  }
  for (const callee of withEffects) for (const caller of callers.get(callee) ?? []) withEffects.add(caller);
  return withEffects;
}

/** The functions whose effects are the node's own. Undefined if they are not known. */
function calleesOf(node: Expression): TypedFunction[] | undefined {
  if (node.kind === "callValue" || node.kind === "callInterface" || node.kind === "showContent") return undefined;
  if (node.kind !== "call") return [];
  if (!node.callee.traits.isPure) return [node.callee];
  const given = node.args.filter(({ type }) => type.kind === "function");
  const known = given.flatMap((each) => (each.kind === "closure" ? [each.function] : []));
  return known.length === given.length ? known : undefined;
}

function isEffect(node: Expression, owner: TypedFunction): boolean {
  if (node.kind !== "assign") return false;
  let { place } = node;
  while (place.kind === "field" && (place.object.type.kind === "struct" || place.object.type.kind === "tuple")) {
    place = place.object;
  }
  return place.kind !== "variable" || place.variable.storage !== "local" || place.variable.owner !== owner;
}
