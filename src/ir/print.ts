/**
 * The text form of the IR, which `parse.ts` reads back.
 *
 *     region any.i32
 *     region count < any.i32
 *     data @counter align 4 writable { zeros 4 }
 *     func @bump(i32) -> (i32) {
 *     b0:
 *       v0 = param.i32 0
 *       v1 = load.i32 @counter [i32 +0 count]
 *       v2 = add.i32 v1, v0
 *       return v2
 *     }
 *
 * Constants and addresses stand in place of their names: `5` is an `i32`, `5L` an `i64`, `5.0` an `f64` and `5.0f` an
 * `f32`. Blocks and values are numbered in order, so equal functions print alike whatever their ids.
 */
import type { Span } from "../source/file.js";
import { unreachable } from "../source/invariant.js";
import {
  type Access,
  ANYWHERE,
  type Block,
  type Data,
  type DataPart,
  type Func,
  type Module,
  type Region,
  SEALED,
  type Value,
} from "./ir.js";

export function printModule(module: Module): string {
  const regions = new RegionNames();
  const functions = module.functions.map((func) => new FunctionPrinter(func, regions).print());
  const head = regions.declarations.concat(module.data.map(printData));
  if (module.entry) head.push(`entry ${symbol(module.entry)}`);
  if (module.callTable) head.push(`calltable ${symbol(module.callTable)}`);
  if (module.destructor) head.push(`destructor ${symbol(module.destructor)}`);
  // Placed task data is no longer in the module, so it cannot be named.
  if (module.tasks?.offsets.size === 0) {
    const { start, end, mainBlock } = module.tasks;
    head.push(`tasks ${[start, end, mainBlock].map(symbol).join(", ")}`);
  }
  return (head.length > 0 ? [`${head.join("\n")}\n`] : []).concat(functions).join("\n");
}

export function printFunction(func: Func): string {
  return new FunctionPrinter(func, new RegionNames()).print();
}

/** The names of one function's values and blocks. Listings that share them can be compared from pass to pass. */
export class Names {
  readonly values = new Map<Value, string>();
  readonly blocks = new Map<Block, string>();
}

export interface Listing {
  readonly head: string;
  readonly blocks: readonly {
    readonly label: string;
    readonly successors: readonly string[];
    readonly lines: readonly { readonly text: string; readonly origin: Span | undefined }[];
  }[];
}

export function listFunction(func: Func, names: Names): Listing {
  return new FunctionPrinter(func, new RegionNames(), names).list();
}

function quoteIfNeeded(name: string): string {
  return /^[A-Za-z_][\w.$]*$/.test(name) ? name : JSON.stringify(name);
}

function symbol(target: Func | Data): string {
  return `@${quoteIfNeeded(target.name)}`;
}

function printData(data: Data): string {
  const parts = data.parts.map(printPart).join(", ");
  const flags = `${data.isWritable ? " writable" : ""}${data.isShared ? " shared" : ""}`;
  return `data ${symbol(data)} align ${data.align}${flags} { ${parts} }`;
}

function printPart(part: DataPart): string {
  switch (part.kind) {
    case "bytes":
      return `bytes ${JSON.stringify(Array.from(part.bytes, (byte) => String.fromCharCode(byte)).join(""))}`;
    case "zeros":
      return `zeros ${part.size}`;
    case "address":
      return `address ${symbol(part.target)}`;
    default:
      return unreachable(part);
  }
}

function printFloat(value: number): string {
  const text = Object.is(value, -0) ? "-0" : String(value);
  return /^-?\d+$/.test(text) ? `${text}.0` : text;
}

function literal(value: Value): string | undefined {
  if (value.op === "const") return value.type === "i64" ? `${value.aux}L` : `${value.aux}`;
  if (value.op === "fconst") return printFloat(value.aux) + (value.type === "f32" ? "f" : "");
  return value.op === "address" ? symbol(value.aux) : undefined;
}

/** Gives each region a name of its own, and declares it after its parent. */
class RegionNames {
  readonly declarations: string[] = [];
  readonly #names = new Map([ANYWHERE, SEALED].map((root) => [root, root.name]));
  readonly #taken = new Set(this.#names.values());

  of(region: Region): string {
    const known = this.#names.get(region);
    if (known !== undefined) return known;
    const parent = region.parent && region.parent !== ANYWHERE ? ` < ${this.of(region.parent)}` : "";
    const unique = this.#taken.has(region.name) ? `${region.name}$${this.#taken.size}` : region.name;
    const name = quoteIfNeeded(unique);
    this.#taken.add(unique);
    this.#names.set(region, name);
    const { elements } = region;
    const flags = [
      region.isFrozen && " frozen",
      region.isNonNegative && " nonnegative",
      region.isField && " field",
      region.isNullable && " nullable",
      region.isElement && " element",
      elements && ` elements ${elements.stride} ${this.access(elements.length)}`,
      elements?.areRows && " rows",
    ];
    this.declarations.push(`region ${name}${parent}${flags.filter(Boolean).join("")}`);
    return name;
  }

  access({ cell, offset, region }: Access): string {
    return `[${cell} ${offset < 0 ? "" : "+"}${offset} ${this.of(region)}]`;
  }
}

class FunctionPrinter {
  constructor(
    readonly func: Func,
    readonly regions: RegionNames,
    readonly names: Names = new Names(),
  ) {
    for (const block of func.blocks) {
      if (!names.blocks.has(block)) names.blocks.set(block, `b${names.blocks.size}`);
      for (const value of block.values) {
        const isNamed = value.type === "void" ? hasResults(value) : literal(value) === undefined;
        if (isNamed && !names.values.has(value)) names.values.set(value, `v${names.values.size}`);
      }
    }
  }

  print(): string {
    const { head, blocks } = this.list();
    if (blocks.length === 0) return `${head}\n`;
    const body = blocks.map(({ label, lines }, index) => {
      const mark = this.func.blocks[index].isCold ? " cold" : "";
      return `${label}:${mark}\n${lines.map(({ text }) => `  ${text}\n`).join("")}`;
    });
    return `${head} {\n${body.join("")}}\n`;
  }

  list(): Listing {
    const { func } = this;
    const head = [`func ${symbol(func)}(${func.params.join(", ")})`];
    if (func.results.length > 0) head.push(`-> (${func.results.join(", ")})`);
    if (func.linkage !== "internal") head.push(func.linkage);
    if (func.inline !== "auto") head.push(func.inline === "always" ? "inline" : "noinline");
    if (func.noReturn) head.push("noreturn");
    if (func.takesCode) head.push("indirect");
    if (func.takesResultAddress) head.push("sret");
    if (func.isCold) head.push("cold");
    if (func.role) head.push(func.role);
    const blocks = func.blocks.map((block) => ({
      label: this.#label(block),
      successors: block.successors.map((successor) => this.#label(successor)),
      lines: block.values
        .filter((value) => literal(value) === undefined)
        .map((value) => ({ text: this.#instruction(value), origin: value.origin }))
        .concat({ text: this.#exit(block), origin: block.origin }),
    }));
    return { head: head.join(" "), blocks };
  }

  #label(block: Block | undefined): string {
    return (block && this.names.blocks.get(block)) ?? "b?";
  }

  #operand(value: Value): string {
    return literal(value) ?? this.names.values.get(value) ?? "v?";
  }

  #operands(values: Value[]): string {
    return values.map((value) => this.#operand(value)).join(", ");
  }

  #instruction(value: Value): string {
    const name = this.names.values.get(value);
    const op = value.type === "void" ? value.op : `${value.op}.${value.type}`;
    return `${name ? `${name} = ` : ""}${op} ${this.#details(value)}`.trimEnd();
  }

  #details(value: Value): string {
    const operands = this.#operands(value.args);
    switch (value.op) {
      case "phi": {
        const { predecessors } = value.block;
        const inputs = value.args.map((arg, index) => `${this.#label(predecessors[index])} ${this.#operand(arg)}`);
        return inputs.sort((a, b) => Number.parseInt(a.slice(1), 10) - Number.parseInt(b.slice(1), 10)).join(", ");
      }
      case "param":
      case "slot":
      case "taskAddress":
        return `${value.aux}`;
      case "packed":
      case "atomic":
        return `${value.aux} ${operands}`;
      case "result":
        return `${operands}, ${value.aux}`;
      case "load":
      case "store":
        return `${operands} ${this.regions.access(value.aux)}`;
      case "call":
        return `${symbol(value.aux)}(${operands})`;
      case "callIndirect":
        return `${this.#operand(value.args[0])}(${this.#operands(value.args.slice(1))}) -> (${value.aux.join(", ")})`;
      case "check":
        return `${this.#operand(value.args[0])}, ${symbol(value.aux)}(${this.#operands(value.args.slice(1))})`;
      default:
        return operands;
    }
  }

  #exit(block: Block): string {
    const targets = block.successors.map((successor, index) => {
      const label = this.#label(successor);
      return index < block.cases.length ? `${block.cases[index]} ${label}` : label;
    });
    const operands = block.controls.map((control) => this.#operand(control));
    return `${block.exit} ${operands.concat(targets).join(", ")}`.trimEnd();
  }
}

function hasResults(value: Value): boolean {
  return value.op === "call" ? value.aux.results.length > 0 : value.op === "callIndirect" && value.aux.length > 0;
}
