/** Turns a pattern into tests, bindings, and the shape that the coverage check reads. */

import { reportShadowing } from "../../scopes/names.js";
import type { Hint } from "../../source/diagnostic.js";
import type { Span } from "../../source/file.js";
import { fix, replace } from "../../source/fix.js";
import { unreachable } from "../../source/invariant.js";
import { remembered } from "../../source/remembered.js";
import { closest, didYouMean } from "../../source/suggest.js";
import type * as ast from "../../syntax/ast.js";
import { missingFrom } from "../declarations/interfaces.js";
import { enumShape, variantIndex } from "../declarations/records.js";
import { resolveType } from "../declarations/resolve.js";
import { apply, compare, define, field, integer, invalid, not } from "../model/build.js";
import { fold } from "../model/constants.js";
import type { Expression } from "../model/tree.js";
import {
  BOOL,
  INT,
  INVALID,
  isNumber,
  isPartial,
  type NamedType,
  quoted,
  type Type,
  withoutOptions,
} from "../model/type.js";
import { ANYTHING, type Shape, single } from "../rules/coverage.js";
import type { Context } from "../state/context.js";
import { countText } from "./arguments.js";
import { convert } from "./conversions.js";
import { checkAs } from "./expressions.js";
import { readGlobal } from "./globals.js";
import { typeNamed } from "./members.js";
import { applyEquality } from "./operations.js";

/** Suggests a pattern with as many parts as the payload: extra parts are dropped, and missing ones become `_`. */
function payloadAdvice(context: Context, node: ast.PatternOf<"pathPattern">, fields: readonly string[]): Hint {
  const { file, start, path, payload = [] } = node;
  const isUsed = (part: ast.Pattern): boolean => {
    const symbol = part.kind === "pathPattern" && !part.payload ? context.symbolOf(part.path[0]) : undefined;
    return part.kind !== "wildcardPattern" && (symbol?.kind !== "local" || symbol.isRead);
  };
  const holds =
    fields.length === 0 ? "it has no payload" : `its payload is ${fields.map((each) => `\`${each}\``).join(", ")}`;
  if (payload.slice(fields.length).some(isUsed)) return holds;
  const parts = fields.flatMap((_, at) => [at === 0 ? "(" : ", ", payload.at(at) ?? "_"]);
  const variant = { file, start, end: path[path.length - 1].end };
  return fix`${holds}; write ${replace(node, variant, ...parts, parts.length > 0 ? ")" : "")}`;
}

/** Compiles one alternative of an arm. Each subject is an expression that can be repeated. */
export class PatternCompiler {
  /** All must hold, in order. */
  readonly tests: Expression[] = [];
  readonly bindings: Expression[] = [];
  /** The value that the match's key must have. Lowering switches on it, in place of a first test. */
  key: bigint | undefined;
  /** It tests something that the coverage check cannot see into. */
  isOpaque = false;
  isFaulty = false;

  constructor(
    private readonly context: Context,
    /** The subject of the match, if it has a key. */
    private readonly keyed: Expression | undefined,
    private readonly hasAlternatives: boolean,
    /** Numbers the strings and types that the patterns of one match name. */
    private readonly numbering: Map<string | Type, bigint>,
  ) {}

  compile(node: ast.Pattern, subject: Expression): Shape {
    const { type } = subject;
    if (node.kind === "wildcardPattern") return ANYTHING;
    if (type === INVALID || isPartial(type)) return this.#abandon(node);
    if (node.kind === "nonePattern") {
      if (type.kind !== "option") return this.#refuse(node, `${quoted(type)} is never \`none\``);
      this.tests.push(not(apply("isPresent", subject, BOOL), node));
      return single(0n, []);
    }
    if (type.kind !== "option" || this.#isOptionConstant(node)) return this.#content(node, subject);
    this.tests.push(apply("isPresent", subject, BOOL));
    const content = apply("content", subject, type.content);
    // A variable binds the content of the outermost option. Any other pattern is matched against that content in turn.
    return single(1n, [
      node.kind === "pathPattern" && this.#binds(node, type)
        ? this.#bind(node.path[0], content)
        : this.compile(node, content),
    ]);
  }

  #content(node: Exclude<ast.Pattern, { kind: "wildcardPattern" | "nonePattern" }>, subject: Expression): Shape {
    const { context } = this;
    const { type } = subject;
    switch (node.kind) {
      case "constantPattern":
        return this.#equals(subject, checkAs(context, node.value, type), node);
      case "rangePattern":
        return this.#range(node, subject);
      case "tuplePattern":
        if (type.kind !== "tuple" || type.parts.length !== node.elements.length) {
          return this.#refuse(
            node,
            `this pattern is a tuple of ${node.elements.length}, but the value is ${quoted(type)}`,
          );
        }
        return single(
          0n,
          node.elements.map((part, index) => this.compile(part, field(subject, index, type.parts[index], part))),
        );
      case "typePattern":
        return this.#typeTest(node, subject, resolveType(context, node.type), node.name);
      case "pathPattern":
        return this.#path(node, subject);
      default:
        return unreachable(node);
    }
  }

  #isOptionConstant(node: ast.Pattern): boolean {
    const symbol = node.kind === "pathPattern" ? this.context.symbolOf(node.path[node.path.length - 1]) : undefined;
    return symbol?.kind === "global" && readGlobal(this.context, symbol, node).type.kind === "option";
  }

  #binds({ path, payload }: ast.PatternOf<"pathPattern">, type: Type): boolean {
    const core = withoutOptions(type);
    const isVariant = core?.kind === "enum" && variantIndex(this.context.checker, core, path[0].text) !== undefined;
    return path.length === 1 && !payload && !isVariant && this.context.symbolOf(path[0])?.kind === "local";
  }

  #path(node: ast.PatternOf<"pathPattern">, subject: Expression): Shape {
    const { context } = this;
    const { type } = subject;
    const { path } = node;
    const name = path[path.length - 1];
    const symbol = context.symbolOf(name);
    if (this.#binds(node, type)) return this.#bind(name, subject);
    const variant = type.kind === "enum" ? variantIndex(context.checker, type, name.text) : undefined;
    const owner = path.length > 1 ? context.symbolOf(path[path.length - 2]) : undefined;
    if (path.length > 1 && (!owner || (owner.kind === "module" && !symbol))) return this.#abandon(node);
    const ownerType = typeNamed(context, owner, node);
    const isOwn = !owner || (ownerType?.kind === "enum" && type.kind === "enum" && ownerType.symbol === type.symbol);
    if (type.kind === "enum" && variant !== undefined && isOwn) return this.#variant(node, subject, type, variant);
    if (symbol?.kind === "global" && symbol.definition.isConst && !node.payload) {
      return this.#equals(subject, convert(context, readGlobal(context, symbol, node), type), node);
    }
    const named = type.kind === "interface" && !node.payload ? typeNamed(context, symbol, node) : undefined;
    if (named && !named.isOpen) return this.#typeTest(node, subject, named, undefined);
    if (!isOwn) return this.#refuse(node, `this pattern is for \`${owner?.name}\`, but the value is ${quoted(type)}`);
    if (type.kind !== "enum") {
      const hint =
        type.kind === "interface"
          ? "a test for a type gives the type and a name, as in `Circle c`"
          : name.text === "Some"
            ? "an option has no `Some`: a plain name binds its content, as in `if var x = …`"
            : "only a lower-case name binds a variable, and only a top-level constant is compared";
      return this.#refuse(node, `\`${name.text}\` is no pattern for ${quoted(type)}`, hint);
    }
    const { variants } = enumShape(context.checker, type);
    const names = variants.map((each) => each.name);
    const fitting = names.filter((_, at) => variants[at].payload.length === (node.payload?.length ?? 0));
    return this.#refuse(
      node,
      `${quoted(type)} has no variant \`${name.text}\``,
      didYouMean(name, closest(name.text, fitting)) ?? `its variants are ${names.slice(0, 12).join(", ")}`,
    );
  }

  #bind(name: ast.Name, value: Expression): Shape {
    const { context } = this;
    const symbol = context.symbolOf(name);
    if (this.hasAlternatives) {
      context.error(name, `an arm with several patterns cannot bind \`${name.text}\``, {
        hints: ["give each pattern an arm of its own; `_` stands for what is not needed"],
      });
    } else if (symbol?.kind === "local" && symbol.hidden) reportShadowing(context, name, symbol.hidden);
    this.bindings.push(define(context.declare(name, value.type), value, name));
    return ANYTHING;
  }

  #variant(node: ast.PatternOf<"pathPattern">, subject: Expression, type: NamedType, variant: number): Shape {
    const { style, variants } = enumShape(this.context.checker, type);
    const { name, payload, value, span } = variants[variant];
    const parts = node.payload ?? [];
    this.context.note(node.path[node.path.length - 1], type, span);
    if (parts.length !== payload.length) {
      const hint = payloadAdvice(
        this.context,
        node,
        payload.map((each) => each.name),
      );
      return this.#refuse(
        node,
        `\`${name}\` holds ${countText(payload.length, "value")}, but this pattern has ${parts.length || "none"}`,
        hint,
      );
    }
    if (style !== "union") return this.#equals(subject, integer(value, type, node), node);
    if (subject === this.keyed) this.key = value;
    else this.tests.push(compare("==", apply("tag", subject, INT), integer(value, INT, node), node));
    return single(
      value,
      parts.map((part, index) =>
        this.compile(part, {
          kind: "payload",
          type: payload[index].type,
          span: part,
          operand: subject,
          variant,
          index,
        }),
      ),
    );
  }

  #equals(subject: Expression, value: Expression, node: ast.Pattern): Shape {
    if (value.type === INVALID) return this.#abandon(node);
    const { type } = subject;
    const constant = fold(value);
    if (constant?.kind === "integer" && subject === this.keyed) this.key = constant.value;
    // Coverage counts on a variant's fitting itself, whatever the enum's own `==` would say.
    else if (constant?.kind === "integer") this.tests.push(compare("==", subject, constant, node));
    else this.tests.push(applyEquality(this.context, "==", subject, constant ?? value, node));
    if (constant?.kind === "string") return this.#numbered(constant.bytes);
    if (constant?.kind !== "integer") return this.#opaque();
    if (type.kind !== "enum") return single(constant.value, []);
    const { style, indexOfValue } = enumShape(this.context.checker, type);
    return style === "flags"
      ? this.#numbered(String(constant.value))
      : single(BigInt(indexOfValue.get(constant.value) ?? -1), []);
  }

  #range(node: ast.PatternOf<"rangePattern">, subject: Expression): Shape {
    if (!isNumber(subject.type)) {
      return this.#refuse(node, `a range is a pattern for numbers, but the value is ${quoted(subject.type)}`);
    }
    const [low, high] = [node.low, node.high].map((bound) => checkAs(this.context, bound, subject.type));
    if (low.type === INVALID || high.type === INVALID) return this.#abandon(node);
    this.tests.push(compare(">=", subject, low, node), compare(node.isInclusive ? "<=" : "<", subject, high, node));
    const [from, to] = [fold(low), fold(high)];
    if (from?.kind !== "integer" || to?.kind !== "integer") return this.#opaque();
    return { kind: "range", low: from.value, high: node.isInclusive ? to.value : to.value - 1n, parts: [] };
  }

  #typeTest(node: ast.Pattern, subject: Expression, held: Type, name: ast.Name | undefined): Shape {
    const { type } = subject;
    if (held === INVALID) return this.#abandon(node);
    if (type.kind !== "interface") {
      return this.#refuse(node, `a type is a pattern for an interface value, but this is ${quoted(type)}`);
    }
    if (held.kind === "interface") {
      return this.#refuse(node, `${quoted(held)} is an interface, and a pattern must name the type that is held`);
    }
    const missing = missingFrom(this.context, held, type);
    if (missing) return this.#refuse(node, `${quoted(type)} can never hold ${quoted(held)}: ${missing.problem}`);
    this.tests.push({ kind: "holds", type: BOOL, span: node, operand: subject, held });
    if (name) this.#bind(name, apply("unbox", subject, held));
    return this.#numbered(held);
  }

  #numbered(thing: string | Type): Shape {
    return single(
      remembered(this.numbering, thing, () => BigInt(this.numbering.size)),
      [],
    );
  }

  #opaque(): Shape {
    this.isOpaque = true;
    return ANYTHING;
  }

  #refuse(node: ast.Pattern, message: string, hint?: Hint): Shape {
    this.context.error(node, message, { hints: [hint] });
    return this.#abandon(node);
  }

  /** Gives up on a pattern, but declares its variables so that the arm can still be checked. */
  #abandon(node: ast.Pattern): Shape {
    const declare = (name: Span): void => {
      if (this.context.symbolOf(name)?.kind === "local") this.context.declare(name, INVALID);
    };
    this.isFaulty = true;
    if (node.kind === "typePattern") declare(node.name);
    if (node.kind === "pathPattern" && node.path.length === 1) declare(node.path[0]);
    const parts =
      node.kind === "tuplePattern" ? node.elements : node.kind === "pathPattern" ? (node.payload ?? []) : [];
    for (const part of parts) this.compile(part, invalid(part));
    return ANYTHING;
  }
}
