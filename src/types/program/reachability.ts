/**
 * Finds the code that can run, by rapid type analysis: a function value or the method of an interface value counts once
 * some code has made that value, and some code makes an indirect call that fits it.
 */
import { remembered } from "../../source/remembered.js";
import type { Expression, TypedFunction } from "../model/tree.js";
import { descendants } from "../model/walk.js";
import type { Checker } from "../state/checker.js";
import { callEdgesOf, type Selector, selectorOf } from "./call-graph.js";

/** A function, and the chain of callers by which it was first reached. */
export interface Route {
  readonly callee: TypedFunction;
  readonly caller: Route | undefined;
}

export class Reachability {
  readonly #reached = new Set<TypedFunction>();
  readonly #called = new Set<Selector>();
  readonly #uncalled = new Map<Selector, TypedFunction[]>();

  constructor(private readonly checker: Checker) {}

  /** Visits the nodes of `code`, and of each function that can run now and could not before. */
  follow(code: Expression, visit: (node: Expression, route: Route | undefined) => void): void {
    const pending: (Route | undefined)[] = [undefined];
    for (const route of pending) {
      for (const node of descendants(route ? route.callee.body : code)) {
        visit(node, route);
        for (const callee of this.#calleesAfter(node)) {
          if (!this.#reached.has(callee)) pending.push({ callee, caller: route });
          this.#reached.add(callee);
        }
      }
    }
  }

  #calleesAfter(node: Expression): TypedFunction[] {
    const called = selectorOf(node);
    if (called !== undefined) {
      const waiting = this.#uncalled.get(called) ?? [];
      this.#uncalled.delete(called);
      this.#called.add(called);
      return waiting;
    }
    const callees: TypedFunction[] = [];
    for (const { callee, selector } of callEdgesOf(this.checker, node)) {
      if (selector === undefined || this.#called.has(selector)) callees.push(callee);
      else remembered(this.#uncalled, selector, () => []).push(callee);
    }
    return callees;
  }
}
