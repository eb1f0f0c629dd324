/** The state of lowering one function, and its access to memory. A value of any type is a list of scalars. */
import type { Builder } from "../ir/builder.js";
import type { Block, Scalar, Value } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import type { Loop, Variable } from "../types/tree.js";
import type { Type } from "../types/type.js";
import { holdsPointers, type Layout } from "./layout.js";
import type { Home } from "./regions.js";
import type { Unit } from "./unit.js";

export interface Place {
  /** Of the whole object or element, in which `offset` counts. */
  readonly address: Value;
  readonly offset: number;
  readonly home: Home;
  /** The array whose element it is, or is part of. */
  readonly array?: { readonly header: Value; readonly type: Type };
}

export interface LoopTargets {
  readonly next: Block;
  readonly exit: Block;
  /** How many clean-ups were pending outside the loop. */
  readonly depth: number;
}

export class Frame {
  /** A variable that never changes is its scalars; any other lies in memory. */
  readonly variables = new Map<Variable, Value[] | Place>();
  readonly loops = new Map<Loop, LoopTargets>();
  /** What a jump must do on its way out, innermost last: `defer`s, and the unlocking of arrays. */
  cleanUps: (() => void)[] = [];
  /** The position that the caller passed. */
  callerPosition: Value | undefined;

  constructor(
    readonly unit: Unit,
    readonly builder: Builder,
    readonly isStd: boolean,
  ) {}

  layoutOf(type: Type): Layout {
    return this.unit.layouts.of(type);
  }

  zeros(type: Type): Value[] {
    return this.layoutOf(type).scalars.map((scalar) => this.builder.zero(scalar));
  }

  position(span: Span): Value {
    return this.callerPosition ?? this.builder.address(this.unit.position(span));
  }

  load({ address, offset, home }: Place, layout: Layout): Value[] {
    return layout.leaves.map((leaf) => {
      const at = offset + leaf.offset;
      return this.builder.load(address, { cell: leaf.cell, offset: at, region: home.regionAt(at, leaf) });
    });
  }

  store({ address, offset, home }: Place, layout: Layout, values: readonly Value[]): void {
    layout.leaves.forEach((leaf, index) => {
      const at = offset + leaf.offset;
      this.builder.store(address, { cell: leaf.cell, offset: at, region: home.regionAt(at, leaf) }, values[index]);
    });
  }

  /** Puts the values into a new object on the heap. */
  allocate(home: Home, layout: Layout, values: readonly Value[]): Place {
    const { builder } = this;
    const size = builder.integer("i64", Math.max(8, layout.size));
    const [address] = builder.call(this.unit.runtime("allocate"), [
      size,
      builder.integer("i32", holdsPointers(layout) ? 1 : 0),
    ]);
    const place = { address, offset: 0, home };
    this.store(place, layout, values);
    return place;
  }

  /** Runs the clean-ups above a depth, and leaves them pending for the other ways out. */
  unwind(depth: number): void {
    const pending = this.cleanUps;
    if (pending.length === depth) return;
    this.cleanUps = [...pending];
    this.settle(depth);
    this.cleanUps = pending;
  }

  /** Runs the clean-ups above a depth for the last time. */
  settle(depth: number): void {
    while (this.cleanUps.length > depth) this.cleanUps.pop()?.();
  }
}

/** Where paths meet, each bringing a value. */
export class Join {
  readonly #block: Block;
  readonly #arrivals: (readonly Value[])[] = [];

  constructor(
    private readonly builder: Builder,
    private readonly scalars: readonly Scalar[],
  ) {
    this.#block = builder.newBlock();
  }

  arrive(values: readonly Value[]): void {
    if (this.builder.isReachable) this.#arrivals.push(values);
    this.builder.jump(this.#block);
  }

  finish(): Value[] {
    const { builder } = this;
    const arrivals = this.#arrivals;
    builder.enter(this.#block);
    return this.scalars.map((scalar, index) =>
      arrivals.length === 1
        ? arrivals[0][index]
        : builder.add(
            "phi",
            scalar,
            arrivals.map((values) => values[index]),
            undefined,
          ),
    );
  }
}
