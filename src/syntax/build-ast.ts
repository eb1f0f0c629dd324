/** Parse tree to AST: the program, its imports and its definitions. */
import { ABSENT, type NodeId } from "../lr/tree.js";
import { Diagnostics } from "../source/diagnostic.js";
import type {
  Attribute,
  Field,
  FunctionDefinition,
  Item,
  Marks,
  Name,
  Program,
  TypeParameter,
  Variant,
} from "./ast.js";
import { AstBuilder, NO_MARKS } from "./ast-builder.js";
import { buildArguments, buildExpression } from "./build-expressions.js";
import { buildBody, buildConstant, buildStatement } from "./build-statements.js";
import {
  buildParameters,
  buildResult,
  buildSignatureParameters,
  buildType,
  buildTypeParameters,
} from "./build-types.js";
import { warnOfIndentation } from "./indentation.js";
import { type FunctionParts, LazyFunction } from "./lazy-function.js";
import type { ParseTree } from "./parse.js";

export function buildAst(tree: ParseTree, diagnostics: Diagnostics): Program {
  const cx = new AstBuilder(tree, diagnostics);
  warnOfIndentation(cx, tree.elements(tree.child(tree.root, 0)));
  return buildProgram(cx);
}

/** Builds each function only when it is first used. The tree must be known to have no errors or warnings. */
export function buildAstLazily(tree: ParseTree): Program {
  return buildProgram(new AstBuilder(tree, new Diagnostics(), true));
}

function buildProgram(cx: AstBuilder): Program {
  const { tree } = cx;
  return { file: tree.file, items: tree.elements(tree.child(tree.root, 0)).map((item) => cx.guarded(item, buildItem)) };
}

/** The part that all definitions share. Its span takes in the marks. */
type Head = Marks & Pick<Item, "file" | "start" | "end">;

function splitMarks(cx: AstBuilder, marked: NodeId): { head: Head; node: NodeId } {
  const { tree } = cx;
  const { file, start, end } = tree.span(marked);
  if (tree.label(marked) !== "marked") {
    return { head: { file, start, end, isPublic: false, attributes: NO_MARKS.attributes }, node: marked };
  }
  const marks = tree.child(marked, 0);
  const isPublic = tree.child(marks, 1) !== ABSENT;
  const attributes = cx.list(tree.child(marks, 0), buildAttribute);
  return { head: { file, start, end, isPublic, attributes }, node: tree.child(marked, 1) };
}

function buildAttribute(cx: AstBuilder, node: NodeId): Attribute {
  const { tree } = cx;
  const { file, start, end } = tree.span(node);
  return { file, start, end, name: cx.name(tree.child(node, 1)), args: buildArguments(cx, tree.child(node, 3)) };
}

function buildItem(cx: AstBuilder, item: NodeId): Item {
  const { tree } = cx;
  const { head, node } = splitMarks(cx, item);
  const child = (index: number): NodeId => tree.child(node, index);
  const named = (): Head & { name: Name; generics: TypeParameter[] } => ({
    ...head,
    name: cx.name(child(1)),
    generics: buildTypeParameters(cx, child(2)),
  });

  switch (tree.label(node)) {
    case "import_item": {
      const alias = child(3) === ABSENT ? undefined : cx.name(child(3));
      return { kind: "import", ...tree.span(node), path: cx.names(child(1)), alias, names: undefined };
    }
    case "import_names":
      return {
        kind: "import",
        ...tree.span(node),
        path: cx.names(child(1)),
        alias: undefined,
        names: cx.names(child(4)),
      };
    case "const_decl":
      return { ...buildConstant(cx, node), ...head };
    case "function":
      return buildFunction(cx, head, child(0), child(2));
    case "extern_function":
      return buildFunction(cx, head, child(1), ABSENT, "extern");
    case "record":
      return { kind: tree.label(child(0)) === "class" ? "class" : "struct", ...named(), ...buildMembers(cx, child(4)) };
    case "enum_def":
    case "enum_with_members": {
      const members = buildMembers(cx, tree.label(node) === "enum_def" ? ABSENT : child(6));
      return { kind: "enum", ...named(), variants: cx.list(child(4), buildVariant), ...members };
    }
    case "interface_def": {
      const { methods, isPartial } = buildMembers(cx, child(4));
      return { kind: "interface", ...named(), methods, isPartial };
    }
    case "alias_def":
      return { kind: "alias", ...named(), type: buildType(cx, child(4)) };
    default:
      return buildStatement(cx, node);
  }
}

type Modifier = FunctionDefinition["modifier"];

function buildFunction(
  cx: AstBuilder,
  head: Head,
  signature: NodeId,
  body: NodeId,
  modifier?: Modifier,
): FunctionDefinition {
  const name = buildFunctionName(cx, cx.tree.child(signature, 1));
  if (cx.isLazy) return new LazyFunction(head, name, modifier, () => buildFunctionParts(cx, signature, body, modifier));
  const { file, start, end, isPublic, attributes } = head;
  const parts = buildFunctionParts(cx, signature, body, modifier);
  return { kind: "function", file, start, end, isPublic, attributes, name, modifier, ...parts };
}

function buildFunctionName(cx: AstBuilder, node: NodeId): Name {
  if (node < 0) return cx.name(node);
  const signs = cx.tree.children(node).map((sign) => cx.tree.text(sign));
  return { kind: "name", ...cx.tree.span(node), text: signs.join("") };
}

function buildFunctionParts(cx: AstBuilder, signature: NodeId, body: NodeId, modifier?: Modifier): FunctionParts {
  const { tree } = cx;
  const { parameters, ellipsis } = buildSignatureParameters(cx, tree.child(signature, 3), modifier === "extern");
  return {
    generics: buildTypeParameters(cx, tree.child(signature, 2)),
    parameters,
    ellipsis,
    result: cx.optional(tree.child(signature, 4), buildResult),
    body: body === ABSENT ? undefined : cx.guarded(body, buildBody),
  };
}

function buildMembers(
  cx: AstBuilder,
  list: NodeId,
): { fields: Field[]; methods: FunctionDefinition[]; isPartial: boolean } {
  const { tree } = cx;
  const fields: Field[] = [];
  const methods: FunctionDefinition[] = [];
  let isPartial = false;
  for (const member of tree.elements(list)) {
    const { head, node } = splitMarks(cx, member);
    const label = tree.label(node);
    if (label === "invalid") {
      isPartial = true;
    } else if (label === "field_def") {
      const type = buildType(cx, tree.child(node, 0));
      const initial = cx.optional(tree.child(node, 3), buildExpression);
      const { file, start, end, isPublic, attributes } = head;
      const name = cx.name(tree.child(node, 1));
      fields.push({ file, start, end, isPublic, attributes, name, type, initial, isEmbedded: false });
    } else if (label === "embedded") {
      const type = buildType(cx, tree.child(node, 1));
      if (type.kind === "namedType") {
        fields.push({
          ...head,
          name: { ...type.path[type.path.length - 1] },
          type,
          initial: undefined,
          isEmbedded: true,
        });
      } else {
        cx.diagnostics.error(type, "only a struct or a class can be embedded", {
          hints: ["give this field a name instead"],
        });
        isPartial = true;
      }
    } else {
      const modifier = label === "modified" ? (tree.label(tree.child(node, 0)) as "mut" | "static") : undefined;
      const method = modifier === undefined ? node : tree.child(node, 1);
      methods.push(buildFunction(cx, head, tree.child(method, 0), tree.child(method, 2), modifier));
    }
  }
  return { fields, methods, isPartial };
}

function buildVariant(cx: AstBuilder, node: NodeId): Variant {
  const { tree } = cx;
  const label = tree.label(node);
  return {
    ...tree.span(node),
    name: cx.name(~tree.firstToken(node)),
    payload: label === "payload_variant" ? buildParameters(cx, tree.child(node, 2)) : [],
    value: label === "valued_variant" ? buildExpression(cx, tree.child(node, 2)) : undefined,
  };
}
