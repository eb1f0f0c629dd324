/** The state of lowering one function, and its access to memory. A value of any type is a list of scalars. */

import type { Builder } from "../ir/builder.js";
import { type Access, ANYWHERE, type Value } from "../ir/ir.js";
import { alignUp } from "../source/bytes.js";
import type { Span } from "../source/file.js";
import type { Expression, Loop, Variable } from "../types/model/tree.js";
import type { Type } from "../types/model/type.js";
import type { Debugger } from "./debug.js";
import { holdsPointers, type Layout, type Leaf } from "./layout.js";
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
  /** The probes that have their counting code. */
  counted = new Set<Span>();
  /** In a benchmark, the blocks that make up its top level. */
  benchmark: ReadonlySet<Expression> | undefined;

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
      return this.builder.load(address, accessOf(aliasClass, offset, leaf));
    });
  }

  store({ address, offset, aliasClass }: Place, layout: Layout, values: readonly Value[]): void {
    layout.leaves.forEach((leaf, index) => {
      this.builder.store(address, accessOf(aliasClass, offset, leaf), values[index]);
    });
  }

  /** Room in the frame, which may be accessed in any cells, and as whole words. */
  scratch({ size }: Layout): Place {
    return {
      address: this.builder.slot(alignUp(Math.max(size, 1), 8)),
      offset: 0,
      aliasClass: this.unit.aliasClasses.raw,
    };
  }

  spill(layout: Layout, values: readonly Value[]): Place {
    const place = this.scratch(layout);
    this.store(place, layout, values);
    return place;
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

function accessOf(aliasClass: AliasClass, start: number, leaf: Leaf): Access {
  const offset = start + leaf.offset;
  return { cell: leaf.cell, offset, region: leaf.isOverlaid ? ANYWHERE : aliasClass.regionAt(offset, leaf) };
}
