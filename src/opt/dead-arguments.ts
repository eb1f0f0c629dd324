/**
 * Dead argument elimination: removes the parameters that a function never reads, and the results that no caller takes.
 * It takes only functions whose calls are all known.
 */
import type { Data, Func, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import { areAllCallsKnown, type CallSite, CallSites, firstArgument } from "./call-sites.js";
import { eliminateDeadCode } from "./dead-code.js";
import type { Program } from "./program.js";

/** Callees go first, since removing an argument may leave a parameter of the caller unused. */
export function eliminateDeadArguments(program: Program): void {
  program.prune();
  const order = program.bottomUp();
  const sites = new CallSites(order);
  const results = resultsByCallee(order);
  const trimmed = new Set<Func | Data>();
  for (const body of order) {
    const { func } = body;
    const isTrimmable = areAllCallsKnown(program, func);
    const hasLostResults = isTrimmable && trimResults(func, results.get(func) ?? []);
    const hasLostArguments = program.symbolsIn(func).some((symbol) => trimmed.has(symbol));
    if (hasLostResults || hasLostArguments) eliminateDeadCode(body);
    if (isTrimmable && trimParameters(body, sites.of(func))) trimmed.add(func);
  }
}

function resultsByCallee(bodies: readonly Body[]): Map<Func, ValueOf<"result">[]> {
  const byCallee = new Map<Func, ValueOf<"result">[]>();
  for (const { summary } of bodies) {
    for (const value of summary.memoryOperations) {
      if (value.op !== "result" || value.args[0].op !== "call") continue;
      const results = byCallee.get(value.args[0].aux);
      if (results === undefined) byCallee.set(value.args[0].aux, [value]);
      else results.push(value);
    }
  }
  return byCallee;
}

/** Renumbers the indices in these values without gaps. Returns a filter that keeps the used entries of the old list. */
function closeGaps(
  users: readonly (ValueOf<"param"> | ValueOf<"result">)[],
): (item: unknown, index: number) => boolean {
  const used = new Set(users.map(({ aux }) => aux));
  const places = new Map([...used].sort((a, b) => a - b).map((old, place) => [old, place]));
  for (const user of users) user.aux = places.get(user.aux) ?? user.aux;
  return (_, index) => used.has(index);
}

function trimResults(func: Func, uses: readonly ValueOf<"result">[]): boolean {
  if (func.results.every((_, index) => uses.some(({ aux }) => aux === index))) return false;
  const isKept = closeGaps(uses);
  func.results = func.results.filter(isKept);
  for (const block of func.blocks) if (block.exit === "return") block.controls = block.controls.filter(isKept);
  return true;
}

function trimParameters({ func, entry }: Body, sites: readonly CallSite[]): boolean {
  const params = entry.values.filter((value) => value.op === "param");
  if (params.length === func.params.length) return false;
  const isKept = closeGaps(params);
  func.params = func.params.filter(isKept);
  for (const site of sites) {
    const first = firstArgument(site);
    site.args = site.args.filter((arg, index) => index < first || isKept(arg, index - first));
  }
  return true;
}
