/**
 * Finds what code changes in the variables that it is given or shares. It serves notes, so it may miss a change: it
 * follows only direct calls, and knows the containers of `std/` by the names of their methods.
 */
import type { Span } from "../../source/file.js";
import type { Expression, ExpressionOf, TypedFunction, Variable } from "../model/tree.js";
import { isChannel, isMap, isTask } from "../model/type.js";
import { descendants } from "../model/walk.js";

/** A variable, or something that is reached from it. */
export interface Part {
  readonly variable: Variable;
  /** The first step from the variable: the index of a field, or `ELEMENTS`. Absent for the whole. */
  readonly step: number | undefined;
  /** Whether the way leads into an array, a map or an object, which a copy of the variable would share. */
  readonly isOnHeap: boolean;
}

export interface Change extends Part {
  readonly span: Span;
}

const ELEMENTS = -1;

const CHANGING_METHOD =
  /\.(?:\[\]=|(?:push|pop)(?:_front|_back)?|set|slot|add|insert|extend|remove|clear|reverse|sort|sort_by)(?:<.*>)?$/;

/** How many calls deep a change is looked for. */
const MAX_DEPTH = 8;

/** The nodes of one body, and what its local variables stand for. */
export class Body {
  readonly nodes: readonly Expression[];
  readonly #values = new Map<Variable, Expression>();

  constructor(owner: TypedFunction) {
    this.nodes = descendants(owner.body);
    for (const node of this.nodes) {
      if (node.kind === "let" && !node.variable.isAssigned) this.#values.set(node.variable, node.value);
    }
  }

  /** With `seesThrough`, a variable that was given an array, a map or an object stands for where that came from. */
  partOf(place: Expression, seesThrough: boolean, isOnHeap = false): Part | undefined {
    let step: number | undefined;
    for (let node = place; ; ) {
      if (node.kind === "variable") {
        const { variable } = node;
        const isAlias = isOnHeap && variable.storage === "local" && (seesThrough || variable.name === "");
        const value = isAlias ? this.#values.get(variable) : undefined;
        if (!value) return { variable, step, isOnHeap };
        node = value;
      } else if (node.kind === "field" || node.kind === "element") {
        isOnHeap ||= node.object.type.kind === "class" || node.object.type.kind === "array";
        step = node.kind === "field" ? node.index : ELEMENTS;
        node = node.object;
      } else if (node.kind === "reference") {
        node = node.place;
      } else if (node.kind === "call" && isLookUp(node)) {
        [isOnHeap, step, node] = [true, undefined, node.args[0]];
      } else return undefined;
    }
  }
}

function isLookUp({ callee, args }: ExpressionOf<"call">): boolean {
  return args.length > 0 && isMap(args[0].type) && callee.name.endsWith(".at");
}

export class Changes {
  readonly #known = new Map<TypedFunction, readonly Change[]>();

  /** What a call of the function changes for its caller: globals, captures, and the inside of its arguments. */
  of(owner: TypedFunction, depth = 0): readonly Change[] {
    const known = this.#known.get(owner);
    if (known || depth > MAX_DEPTH || owner.traits.isStd) return known ?? [];
    this.#known.set(owner, []);
    const body = new Body(owner);
    const outlasts = ({ variable, isOnHeap }: Change): boolean =>
      variable.owner !== owner ||
      (owner.parameters.includes(variable) && (isOnHeap ? !variable.isAssigned : variable.storage === "reference"));
    const changes = body.nodes.flatMap((node) => this.at(body, node, true, depth)).filter(outlasts);
    // One change of each part is enough, and keeps a long chain of calls from multiplying them.
    const firsts: Change[] = [];
    for (const change of changes) {
      if (!firsts.some((each) => each.variable === change.variable && each.step === change.step)) firsts.push(change);
    }
    this.#known.set(owner, firsts);
    return firsts;
  }

  /** What one node changes, apart from the nodes below it. */
  at(body: Body, node: Expression, seesThrough: boolean, depth = 0): Change[] {
    const changed = (place: Expression, isOnHeap: boolean, span: Span, step?: number): Change[] => {
      const part = body.partOf(place, seesThrough, isOnHeap);
      return part ? [{ ...part, step: part.step ?? step, span }] : [];
    };
    if (node.kind === "assign" || node.kind === "reference") return changed(node.place, false, node.span);
    if (node.kind !== "call") return [];
    const { callee, args, positions } = node;
    // A lambda that is handed to a call is most likely run by it, unless that starts another task.
    const isHandedOn = callee.traits.startsTasks || callee.traits.intrinsic === "reached_globals";
    const lambdas = isHandedOn ? [] : args.flatMap((each) => (each.kind === "closure" ? [each.function] : []));
    const byLambdas = lambdas.flatMap((lambda) =>
      this.of(lambda, depth + 1).filter(({ variable }) => variable.owner !== lambda),
    );
    if (callee.traits.isStd) {
      const receiver = args.at(0)?.type;
      const isContainer = receiver?.kind === "array" || (receiver?.kind === "class" && !isChannel(receiver));
      const changesIt = isContainer && !isTask(receiver) && CHANGING_METHOD.test(callee.name);
      return [...(changesIt ? changed(args[0], true, node.span) : []), ...byLambdas];
    }
    const byCallee = this.of(callee, depth + 1).flatMap((change) => {
      const position = callee.parameters.indexOf(change.variable);
      if (position < 0) return [change];
      const argument = args.at(positions ? positions.indexOf(position) : position);
      return argument ? changed(argument, change.isOnHeap, change.span, change.step) : [];
    });
    return [...byCallee, ...byLambdas];
  }
}
