/**
 * Interprocedural constant propagation: a parameter that gets the same constant at every call is replaced by that
 * constant. It takes only functions whose calls are all known.
 */
import type { Value } from "../ir/ir.js";
import type { Body } from "./body.js";
import { areAllCallsKnown, type CallSite, CallSites, firstArgument } from "./call-sites.js";
import type { Program } from "./program.js";
import { simplify } from "./simplify.js";
import { cleanUp } from "./simplify-cfg.js";
import { isConstant, isTaskDataAddress, replace, resolve } from "./values.js";

/** Callers go first, so that a constant propagates down a chain of calls. */
export function propagateArguments(program: Program): void {
  const order = program.bottomUp();
  const sites = new CallSites(order);
  for (const body of order.reverse()) {
    if (!areAllCallsKnown(program, body.func) || !bindConstants(body, sites.of(body.func))) continue;
    simplify(body, program);
    cleanUp(body);
  }
}

function bindConstants(body: Body, sites: readonly CallSite[]): boolean {
  let hasChanged = false;
  for (const param of body.entry.values) {
    if (param.op !== "param") continue;
    const passed = sites.map((site) => resolve(site.args[firstArgument(site) + param.aux]));
    const constant = passed.find(isConstant);
    if (constant === undefined || (body.summary.swapsTaskData && isTaskDataAddress(constant))) continue;
    const isAlike = (value: Value): boolean => value.op === constant.op && Object.is(value.aux, constant.aux);
    if (!passed.every((value) => value === param || isAlike(value))) continue;
    replace(param, body.own(constant));
    hasChanged = true;
  }
  return hasChanged;
}
