/**
 * Passes over the parameters and results of functions whose every call is known: a parameter that is always the same
 * constant becomes it, and parameters and results that nothing uses go away.
 */
import type { Data, Func, Value, ValueOf } from "../ir/ir.js";
import type { Body } from "./body.js";
import { tidy } from "./clean-graph.js";
import type { Program } from "./program.js";
import { simplify } from "./simplify.js";
import { sweep } from "./sweep.js";
import { isConstant, replace, resolve } from "./values.js";

type Site = ValueOf<"call"> | ValueOf<"check">;

/** A check's condition comes before its arguments. */
function firstArgument(site: Site): number {
  return site.op === "check" ? 1 : 0;
}

class Sites {
  readonly #byCallee = new Map<Func, Site[]>();

  constructor(bodies: readonly Body[]) {
    for (const body of bodies) this.#addFrom(body);
  }

  #addFrom({ census }: Body): void {
    for (const value of census.contacts) {
      if (value.op !== "call" && value.op !== "check") continue;
      const sites = this.#byCallee.get(value.aux);
      if (sites === undefined) this.#byCallee.set(value.aux, [value]);
      else sites.push(value);
    }
  }

  of(callee: Func): readonly Site[] {
    return this.#byCallee.get(callee) ?? [];
  }
}

function isClosed({ graph }: Program, func: Func): boolean {
  return !graph.of(func).isOpen && func.role === undefined;
}

/** Callers go first, so that a constant is handed down a chain of calls. */
export function propagateArguments(program: Program): void {
  const order = program.bottomUp();
  const sites = new Sites(order);
  for (const body of order.reverse()) {
    if (!isClosed(program, body.func) || !bindConstants(body, sites.of(body.func))) continue;
    simplify(body, program);
    tidy(body);
  }
}

function bindConstants(body: Body, sites: readonly Site[]): boolean {
  let hasChanged = false;
  for (const param of body.entry.values) {
    if (param.op !== "param") continue;
    const passed = sites.map((site) => resolve(site.args[firstArgument(site) + param.aux]));
    const constant = passed.find(isConstant);
    if (constant === undefined) continue;
    const isAlike = (value: Value): boolean => value.op === constant.op && Object.is(value.aux, constant.aux);
    if (!passed.every((value) => value === param || isAlike(value))) continue;
    replace(param, body.own(constant));
    hasChanged = true;
  }
  return hasChanged;
}

/** Callees go first, since an argument that goes may free a parameter of the caller. */
export function trimSignatures(program: Program): void {
  program.prune();
  const order = program.bottomUp();
  const sites = new Sites(order);
  const results = resultsByCallee(order);
  const trimmed = new Set<Func | Data>();
  for (const body of order) {
    const { func } = body;
    const isTrimmable = isClosed(program, func);
    const hasLostResults = isTrimmable && trimResults(func, results.get(func) ?? []);
    const hasLostArguments = program.symbolsIn(func).some((symbol) => trimmed.has(symbol));
    if (hasLostResults || hasLostArguments) sweep(body);
    if (isTrimmable && trimParameters(body, sites.of(func))) trimmed.add(func);
  }
}

function resultsByCallee(bodies: readonly Body[]): Map<Func, ValueOf<"result">[]> {
  const byCallee = new Map<Func, ValueOf<"result">[]>();
  for (const { census } of bodies) {
    for (const value of census.contacts) {
      if (value.op !== "result" || value.args[0].op !== "call") continue;
      const results = byCallee.get(value.args[0].aux);
      if (results === undefined) byCallee.set(value.args[0].aux, [value]);
      else results.push(value);
    }
  }
  return byCallee;
}

/** Numbers the indices that these values carry anew, without gaps. Gives the filter for a list with the old indices. */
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

function trimParameters({ func, entry }: Body, sites: readonly Site[]): boolean {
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
