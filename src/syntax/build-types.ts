/** Types and parameters, from parse tree to AST. */

import { ABSENT, type NodeId } from "../lr/tree.js";
import type { Span } from "../source/file.js";
import type {
  FunctionType,
  NamedType,
  Parameter,
  PrimitiveName,
  Result,
  TypeExpression,
  TypeParameter,
} from "./ast.js";
import type { AstBuilder } from "./ast-builder.js";
import { buildExpression } from "./build-expressions.js";

export function buildType(cx: AstBuilder, node: NodeId): TypeExpression {
  if (node < 0) {
    const { file, start, end, text } = cx.name(node);
    return { kind: "primitiveType", file, start, end, name: text as PrimitiveName };
  }
  cx.enter(node);
  const type = typeOf(cx, node);
  cx.leave();
  return type;
}

function typeOf(cx: AstBuilder, node: NodeId): TypeExpression {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const child = (index: number): NodeId => tree.child(node, index);
  switch (tree.label(node)) {
    case "path":
      return buildPathType(cx, node);
    case "generic_type":
      return {
        kind: "namedType",
        file,
        start,
        end,
        path: cx.names(child(0)),
        args: cx.list(child(2), buildTypeArgument),
      };
    case "suffixed_type":
      return tree.label(child(1)) === "?"
        ? { kind: "optionType", file, start, end, content: buildType(cx, child(0)) }
        : { kind: "arrayType", file, start, end, element: buildType(cx, child(0)) };
    case "tuple_type": {
      const elements = [buildType(cx, child(1)), ...cx.list(child(3), buildType)];
      return { kind: "tupleType", file, start, end, elements };
    }
    case "grouped_type":
      return typeOf(cx, child(1));
    case "fn_type": {
      const parameters = cx.list(child(2), buildParameterType);
      return { kind: "functionType", file, start, end, parameters, result: cx.optional(child(4), buildResult) };
    }
    default:
      return cx.unexpected(node);
  }
}

function buildTypeArgument(cx: AstBuilder, node: NodeId): TypeExpression {
  if (cx.tree.label(node) !== "INT") return buildType(cx, node);
  const number = buildExpression(cx, node);
  return { kind: "lengthType", ...cx.tree.span(node), value: number.kind === "integer" ? number.value : 0n };
}

export function buildPathType(cx: AstBuilder, path: NodeId): NamedType {
  const { file, start, end } = cx.tree.span(path);
  return { kind: "namedType", file, start, end, path: cx.names(path), args: [] };
}

function buildParameterType(cx: AstBuilder, node: NodeId): FunctionType["parameters"][number] {
  const isMut = cx.tree.label(node) === "type_param";
  return { type: buildType(cx, isMut ? cx.tree.child(node, 1) : node), isMut };
}

export function buildResult(cx: AstBuilder, returns: NodeId): Result {
  const { tree } = cx;
  const result = tree.child(returns, 1);
  const { file, start, end } = tree.span(result);
  const canFail = tree.label(result) === "failing";
  return { file, start, end, type: cx.optional(canFail ? tree.child(result, 0) : result, buildType), canFail };
}

/** Those of a lambda or a variant. */
export function buildParameters(cx: AstBuilder, node: NodeId): Parameter[] {
  return buildSignatureParameters(cx, node, false).parameters;
}

/** With or without parentheses. */
export function buildSignatureParameters(
  cx: AstBuilder,
  node: NodeId,
  mayBeVariadic: boolean,
): { parameters: Parameter[]; ellipsis: Span | undefined } {
  const { tree } = cx;
  const isBracketed = node !== ABSENT && tree.label(node) === "parameters";
  const parameters: Parameter[] = [];
  let ellipsis: Span | undefined;
  cx.list(isBracketed ? tree.child(node, 1) : node, (_, element) => {
    if (ellipsis) cx.diagnostics.error(ellipsis, "`...` must come last");
    ellipsis = undefined;
    if (tree.label(element) !== "ellipsis") parameters.push(buildParameter(cx, element));
    else if (mayBeVariadic) ellipsis = tree.span(element);
    else
      cx.diagnostics.error(tree.span(element), "only an `extern` function can take `...`", {
        hints: ["take an array"],
      });
  });
  return { parameters, ellipsis };
}

function buildParameter(cx: AstBuilder, node: NodeId): Parameter {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  const isParam = tree.label(node) === "param";
  const type = cx.optional(tree.child(node, isParam ? 1 : 0), buildType);
  const isMut = isParam && tree.child(node, 0) !== ABSENT;
  const name = cx.name(isParam ? tree.child(node, 2) : ~tree.lastToken(node));
  return { file, start, end, name, type, isMut, initial: cx.optional(tree.child(node, 4), buildExpression) };
}

export function buildTypeParameters(cx: AstBuilder, generics: NodeId): TypeParameter[] {
  return cx.list(cx.tree.child(generics, 1), buildTypeParameter);
}

function buildTypeParameter(cx: AstBuilder, node: NodeId): TypeParameter {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  return {
    file,
    start,
    end,
    name: cx.name(~tree.firstToken(node)),
    constraints: cx.list(tree.child(node, 2), buildType),
  };
}
