/**
 * Printing and interpolation. Both first evaluate every value, and only then turn each into text and write it, so that
 * numbers need no more than the runtime's scratch memory and printing them allocates nothing.
 */

import type { Span } from "../../source/file.js";
import { fix } from "../../source/fix.js";
import type * as ast from "../../syntax/ast.js";
import { call } from "../../syntax/code.js";
import { rewriting } from "../advice/rewrites.js";
import { runtimeType } from "../declarations/resolve.js";
import { bytes, conditional, integer, invalid, sequence, statements, truth } from "../model/build.js";
import { joinConstants } from "../model/constants.js";
import type { Expression } from "../model/tree.js";
import { BOOL, INT, INVALID, isNumber, type NumberType, quoted, STRING, U8 } from "../model/type.js";
import type { Context } from "../state/context.js";
import { checkValue } from "./expressions.js";
import { callRuntime } from "./runtime-calls.js";

export class Text {
  /** The steps that evaluate the values. */
  readonly #steps: Expression[] = [];
  /** The strings to write. Each must be used before the next is made, since they may share scratch memory. */
  readonly #pieces: Expression[] = [];

  constructor(
    private readonly context: Context,
    private readonly span: Span,
  ) {}

  literal(text: string): void {
    this.#add(bytes(text, this.span));
  }

  /** Turned into text when it is written. */
  value(value: Expression): void {
    this.#add(this.#textOf(this.context.hold(value, this.#steps)));
  }

  interpolation(node: ast.StringLiteral): void {
    for (const piece of node.pieces) {
      if (piece.kind === "text") this.literal(piece.bytes);
      else this.#hole(piece.value, piece.format);
    }
  }

  /** The whole as one string. */
  join(): Expression {
    const { span } = this;
    const [first = bytes("", span)] = this.#pieces;
    if (this.#pieces.length <= 1 && first.kind !== "call") return sequence(this.#steps, { ...first, span });
    const steps = [...this.#steps];
    const begin = this.context.hold(this.#call("text_begin"), steps);
    for (const piece of this.#pieces) steps.push(this.#call("text_add", piece));
    return sequence(steps, this.#call("text_end", begin));
  }

  write(stream: "out" | "err", endsLine: boolean): Expression {
    const isNewlineApart = endsLine && stream === "out" && this.#pieces.at(-1)?.kind !== "string";
    if (endsLine && !isNewlineApart) this.literal("\n");
    const writes = this.#pieces.map((piece) => this.#call(`write_${stream}`, piece));
    if (isNewlineApart) writes.push(this.#call("write_out_newline"));
    return statements([...this.#steps, ...writes, this.#call(`end_${stream}`)], this.span);
  }

  #call(name: string, ...args: Expression[]): Expression {
    return callRuntime(this.context, name, [], args, this.span);
  }

  #add(piece: Expression): void {
    const last = this.#pieces.at(-1);
    const joined = last && joinConstants(last, piece);
    if (joined) this.#pieces[this.#pieces.length - 1] = joined;
    else this.#pieces.push(piece);
  }

  #textOf(held: Expression): Expression {
    const { type, span } = held;
    if (type === STRING || type === INVALID) return held;
    if (held.kind === "integer" && type.kind === "integer") return bytes(String(held.value), span);
    if (isNumber(type)) return this.#call(`${numberName(type)}_text`, held);
    if (type === BOOL) {
      return conditional([{ condition: held, body: bytes("true", span) }], bytes("false", span), STRING, span);
    }
    return callRuntime(this.context, "to_text", [type], [held], span);
  }

  #hole(node: ast.Expression, format: ast.Format | undefined): void {
    const value = checkValue(this.context, node, undefined);
    const { type } = value;
    if (type === INVALID || (format && !this.#accepts(node, value, format))) return this.#add(invalid(this.span));
    if (isNumber(type) && format) {
      return this.#add(
        this.#call(`format_${numberName(type)}`, this.context.hold(value, this.#steps), this.#formatValue(format)),
      );
    }
    if (isNumber(type)) return this.value(value);
    // A later hole may change what this value refers to, so its text is taken now.
    const text = this.context.hold(this.#textOf(this.context.hold(value, this.#steps)), this.#steps);
    const padding = format?.width ? this.#call("padding", text, integer(format.width, INT, format)) : undefined;
    for (const piece of format?.align === ">" ? [padding, text] : [text, padding]) if (piece) this.#add(piece);
  }

  #accepts(node: ast.Expression, { type }: Expression, format: ast.Format): boolean {
    const refuse = (part: string, users: string): false => {
      const wantsFloat = users === "floats" && type.kind === "integer" && (format.style ?? "e") === "e";
      const converted = wantsFloat ? rewriting(this.context, node, call("float", node)) : undefined;
      const hints = [fix`convert the value with ${converted}`];
      this.context.error(format, `${part} in a format is for ${users}, but this value is ${quoted(type)}`, { hints });
      return false;
    };
    const { style, digits } = format;
    if (digits !== undefined && type.kind !== "float") return refuse(`\`.${digits}\``, "floats");
    if (style && type.kind !== (style === "e" ? "float" : "integer")) {
      return refuse(`\`${style}\``, style === "e" ? "floats" : "integers");
    }
    if ((format.plus || format.zero) && !isNumber(type)) return refuse(format.plus ? "`+`" : "`0`", "numbers");
    return true;
  }

  #formatValue(format: ast.Format): Expression {
    const fields = [
      integer(format.width ?? 0, INT, format),
      integer(format.digits ?? -1, INT, format),
      integer(format.style?.charCodeAt(0) ?? 0, U8, format),
      ...[format.align === "<", format.plus, format.zero].map((flag) => truth(flag, format)),
    ];
    return { kind: "construct", type: runtimeType(this.context, "Format", format), span: format, fields };
  }
}

function numberName(type: NumberType): string {
  return type.kind === "float" ? `f${type.bits}` : type.isSigned ? "signed" : "unsigned";
}

export function checkString(context: Context, node: ast.StringLiteral): Expression {
  const text = new Text(context, node);
  text.interpolation(node);
  const joined = text.join();
  return joined.type === INVALID ? bytes("", node) : joined;
}

/** `string(x)`. */
export function textOfValue(context: Context, value: Expression, span: Span): Expression {
  if (value.type === INVALID) return bytes("", span);
  if (value.type !== STRING && value.type !== BOOL && !isNumber(value.type)) {
    return callRuntime(context, "to_text", [value.type], [value], span);
  }
  const text = new Text(context, span);
  text.value(value);
  return text.join();
}

type PrintName = "print" | "println" | "eprint" | "eprintln";

export function checkPrint(context: Context, args: readonly ast.Expression[], name: PrintName, span: Span): Expression {
  const text = new Text(context, span);
  for (const [index, argument] of args.entries()) {
    if (index > 0) text.literal(" ");
    if (argument.kind === "string") text.interpolation(argument);
    else text.value(checkValue(context, argument, undefined));
  }
  return text.write(name.startsWith("e") ? "err" : "out", name.endsWith("ln"));
}

/** As `checkPrint`, for values that have been checked. */
export function printValues(context: Context, values: readonly Expression[], name: PrintName, span: Span): Expression {
  const text = new Text(context, span);
  for (const [index, value] of values.entries()) {
    if (index > 0) text.literal(" ");
    text.value(value);
  }
  return text.write(name.startsWith("e") ? "err" : "out", name.endsWith("ln"));
}

export function printValue(context: Context, value: Expression): Expression {
  const text = new Text(context, value.span);
  text.value(value);
  return text.write("out", false);
}
