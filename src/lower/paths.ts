/** Join points of the control flow, and jumps that must run clean-ups on their way. */
import type { Builder } from "../ir/builder.js";
import type { Block, Scalar, Value } from "../ir/ir.js";
import { remembered } from "../source/remembered.js";

/** A block where several paths meet. The values that they bring are merged by phis. */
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

/** Where a `return`, a `break` or a `next` leads. */
export interface Destination {
  /** How many clean-ups are pending there. */
  readonly depth: number;
  readonly scalars: readonly Scalar[];
  readonly reach: (values: Value[]) => void;
}

/**
 * What a jump must do on its way out: `defer`s, and the unlocking of arrays. All the jumps to one destination share one
 * copy of each clean-up, so many `defer`s above many `return`s make code that grows with their sum.
 */
export class CleanUps {
  /** Innermost last, each with the jumps that wait for it. */
  readonly #pending: { readonly run: () => void; readonly jumps: Map<Destination, Join> }[] = [];
  readonly return: Destination;

  constructor(private readonly builder: Builder) {
    this.return = { depth: 0, scalars: builder.func.results, reach: (values) => builder.return(values) };
  }

  get depth(): number {
    return this.#pending.length;
  }

  add(run: () => void): void {
    this.#pending.push({ run, jumps: new Map() });
  }

  toBlock(block: Block): Destination {
    return { depth: this.depth, scalars: [], reach: () => this.builder.jump(block) };
  }

  jump(destination: Destination, values: Value[]): void {
    if (!this.builder.isReachable) return;
    if (this.depth === destination.depth) return destination.reach(values);
    const { jumps } = this.#pending[this.depth - 1];
    remembered(jumps, destination, () => new Join(this.builder, destination.scalars)).arrive(values);
  }

  /**
   * Pops the clean-ups above a depth. Each is emitted on the current path, and once for each destination of the jumps
   * that pass it.
   */
  settle(depth: number): void {
    const { builder } = this;
    while (this.depth > depth) {
      const [{ run, jumps }] = this.#pending.splice(-1);
      run();
      if (jumps.size === 0) continue;
      const onward = builder.newBlock();
      builder.jump(onward);
      for (const [destination, join] of jumps) {
        const values = join.finish();
        run();
        this.jump(destination, values);
      }
      builder.enter(onward);
    }
  }
}
