/** The state of lowering one function, and its access to memory. A value of any type is a list of scalars. */
import type { Builder } from "../ir/builder.js";
import type { Value } from "../ir/ir.js";
import type { Span } from "../source/file.js";
import type { Loop, Variable } from "../types/model/tree.js";
import type { Type } from "../types/model/type.js";
import type { Debugger } from "./debug.js";
import { holdsPointers, type Layout } from "./layout.js";
import { CleanUps, type Destination } from "./paths.js";
import type { AliasClass } from "./regions.js";
import type { Unit } from "./unit.js";

export interface Place {
  /** The address of the whole object or element, from which `offset` counts. */
  readonly address: Value;
  readonly offset: number;
  readonly aliasClass: AliasClass;
  /** The array whose element it is, or is part of. */
  readonly array?: { readonly header: Value; readonly type: Type };
}

export class Frame {
  /** A variable that never changes is its scalars; any other lies in memory. */
  readonly variables = new Map<Variable, Value[] | Place>();
  readonly loops = new Map<Loop, Readonly<Record<"break" | "next", Destination>>>();
  readonly cleanUps: CleanUps;
  /** The position that the caller passed. */
  callerPosition: Value | undefined;
  debugger: Debugger | undefined;

  constructor(
    readonly unit: Unit,
    readonly builder: Builder,
    readonly isStd: boolean,
  ) {
    this.cleanUps = new CleanUps(builder);
  }

  layoutOf(type: Type): Layout {
    return this.unit.layouts.of(type);
  }

  zeros(type: Type): Value[] {
    return this.layoutOf(type).scalars.map((scalar) => this.builder.zero(scalar));
  }

  position(span: Span): Value {
    return this.callerPosition ?? this.builder.address(this.unit.position(span));
  }

  load({ address, offset, aliasClass }: Place, layout: Layout): Value[] {
    return layout.leaves.map((leaf) => {
      const at = offset + leaf.offset;
      return this.builder.load(address, { cell: leaf.cell, offset: at, region: aliasClass.regionAt(at, leaf) });
    });
  }

  store({ address, offset, aliasClass }: Place, layout: Layout, values: readonly Value[]): void {
    layout.leaves.forEach((leaf, index) => {
      const at = offset + leaf.offset;
      this.builder.store(
        address,
        { cell: leaf.cell, offset: at, region: aliasClass.regionAt(at, leaf) },
        values[index],
      );
    });
  }

  /** Puts the values into a new object on the heap. */
  allocate(aliasClass: AliasClass, layout: Layout, values: readonly Value[]): Place {
    const { builder } = this;
    const size = builder.integer("i64", Math.max(8, layout.size));
    const [address] = builder.call(this.unit.runtime("allocate"), [
      size,
      builder.integer("i32", holdsPointers(layout) ? 1 : 0),
    ]);
    const place = { address, offset: 0, aliasClass };
    this.store(place, layout, values);
    return place;
  }
}
