/** Says where the copy of an inlined function's code comes from, as far as the user is concerned. */
import { type DebugScope, type InlinedCall, inlinedCallAt, type Origin } from "../ir/debug.js";
import type { Func, Module } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import { remembered } from "../source/remembered.js";

/** Each inlining copies the chains of calls, so a longer one loses its middle. That keeps the time linear. */
const MAX_DEPTH = 64;

/** From an origin in the callee to that of its copy. */
export type OriginMap = (origin: Span | undefined) => Span | undefined;

/**
 * The standard library's code, inlined into a program's own, takes the origin of the call. In a debug build other code
 * gets origins of its own, which tell the chain of calls that it stands for.
 */
export function inlinedOrigins(caller: Func, callee: Func, site: Span | undefined, module: Module): OriginMap {
  const { debug, notesInlining } = module;
  const isHidden = (func: Func): boolean => func.isStandard && !caller.isStandard;
  if (debug === undefined) {
    const plain: OriginMap = (origin) => (isHidden(callee) ? (site ?? origin) : origin);
    if (!notesInlining || site === undefined) return plain;
    return (origin: Origin | undefined) =>
      origin && (!callee.isStandard || origin.calls) ? calledFrom(site, origin) : plain(origin);
  }

  const origins = new Map<Span, Span | undefined>();
  const calls = new Map<InlinedCall | undefined, InlinedCall>();
  const copy = (origin: Span): Span | undefined => {
    // What has no line stays without one, unless the whole callee has none.
    if (!debug.scopes.has(origin)) return isHidden(callee) || !debug.parameters.has(callee) ? site : origin;
    const inner = inlinedCallAt(origin, debug);
    const func = inner?.callee ?? callee;
    const at = inner === undefined || depthOf(inner) >= MAX_DEPTH ? site : map(inner.site);
    if (isHidden(func)) return at;
    const call = remembered(
      calls,
      inner,
      (): InlinedCall => ({ kind: "call", callee: func, site: at, outer: at && debug.scopes.get(at) }),
    );
    const copied = { ...origin };
    debug.scopes.set(copied, call);
    return copied;
  };
  const map: OriginMap = (origin) => (origin === undefined ? site : remembered(origins, origin, () => copy(origin)));
  return map;
}

function calledFrom(site: Origin, { file, start, end, calls = [] }: Origin): Origin {
  return { file, start, end, calls: [...calls, site, ...(site.calls ?? [])].slice(-MAX_DEPTH) };
}

function depthOf(scope: DebugScope | undefined): number {
  return scope === undefined ? 0 : 1 + depthOf(scope.outer);
}
