/** The compiler's stages: for each, its pane and what there is to say of it. Their functions may read signals. */
import type { Dialect } from "../model.js";
import { assemblyPane, irPane } from "./code.js";
import { graphPane } from "./graph.js";
import { DIALECTS } from "./highlight.js";
import type { Content, Context } from "./pane.js";
import { parserPane } from "./parser.js";
import type { State } from "./state.js";
import { entriesPane, tokensPane } from "./tables.js";
import { treePane } from "./tree.js";

export interface Stage {
  /** As the address has it. */
  readonly id: string;
  title(): string;
  caption(): string;
  /** Why it has nothing to show. */
  obstacle(): string | undefined;
  isOffered?(): boolean;
  build(context: Context): Content;
}

const WAITING = "Compiling…";

const MACHINES: Readonly<Record<Dialect, string>> = {
  nasm: "The instructions chosen for x86-64, with each value in a register or on the stack.",
  gnu: "The instructions chosen for ARM64, with each value in a register or on the stack.",
  wat: "The graph as nested blocks and loops, with each value on a stack or in a local.",
};

export function stagesOf(state: State): Stage[] {
  const { view, file } = state;
  const isPython = (): boolean => file.value?.language === "minipython";
  const dialect = (): Dialect => view.value?.dialect ?? "nasm";
  const fileObstacle = (): string | undefined => {
    if (view.value === undefined) return WAITING;
    return file.value ? undefined : `\`${state.path.value}\` is no source of the program. Nothing imports it.`;
  };
  const codeObstacle = (part: "passes" | "assembly") => (): string | undefined => {
    if (view.value === undefined) return WAITING;
    return view.value[part] ? undefined : "Errors stopped the compiler before this stage.";
  };
  /** For what is made of a script only after it has been translated. */
  const translatedObstacle = (): string | undefined =>
    isPython() && file.value?.pythonAst === undefined
      ? "Errors stopped the script from being translated."
      : fileObstacle();
  const either = (ulp: string, python: string) => (): string => (isPython() ? python : ulp);
  const passCaption = (): string => {
    const { names, purposes } = state.passes.value;
    const translation = isPython() ? "It stems from the script's translation." : undefined;
    const remarks = state.pass.value === names.length - 1 ? [view.value?.remark, translation] : [];
    const name = names[state.pass.value];
    return [`\`${name}\`:`, purposes[name], ...remarks].filter(Boolean).join(" ");
  };

  return [
    {
      id: "tokens",
      title: () => "Tokens",
      caption: () => "The lexer cuts the text into tokens. The parser sees only the kind of each.",
      obstacle: fileObstacle,
      build: tokensPane,
    },
    { id: "parser", title: () => "Parser", caption: () => "", obstacle: fileObstacle, build: parserPane },
    {
      id: "parse-tree",
      title: () => "Parse tree",
      caption: () =>
        "What the parser's reductions built. Before a node's label stands its rule's name, if that differs.",
      obstacle: fileObstacle,
      build: (context) =>
        treePane(context, { id: "parse-tree", name: "Parse tree", isConcrete: true, pick: (each) => each.parseTree }),
    },
    {
      id: "python-ast",
      title: () => "Python AST",
      caption: () => "The script's own abstract syntax, which is checked and then translated into ulp's.",
      obstacle: translatedObstacle,
      isOffered: isPython,
      build: (context) =>
        treePane(context, { id: "python-ast", name: "Python AST", isConcrete: false, pick: (each) => each.pythonAst }),
    },
    {
      id: "ast",
      title: () => "AST",
      caption: either(
        "The abstract syntax tree keeps what the program means, and drops its punctuation.",
        "The script translated into ulp: `x` becomes `$x`, `f` becomes `py_f`, and each operation a call.",
      ),
      obstacle: translatedObstacle,
      build: (context) => treePane(context, { id: "ast", name: "AST", isConcrete: false, pick: (each) => each.ast }),
    },
    {
      id: "scopes",
      title: () => "Scopes",
      caption: either(
        "One symbol table for each scope, and each type's members. A name lights all its uses.",
        "The scopes of the script's translation into ulp, where `x` is `$x` and `f` is `py_f`.",
      ),
      obstacle: translatedObstacle,
      build: (context) => entriesPane(context, "Scopes", (each) => each.scopes),
    },
    {
      id: "types",
      title: () => "Types",
      caption: either(
        "The type of each expression. Code in a generic has one for each instance.",
        "The types of the script's translation into ulp, where anything of Python's is a `Value`.",
      ),
      obstacle: translatedObstacle,
      build: (context) => entriesPane(context, "Types", (each) => each.types),
    },
    { id: "ir", title: () => "IR", caption: passCaption, obstacle: codeObstacle("passes"), build: irPane },
    { id: "graph", title: () => "Graph", caption: passCaption, obstacle: codeObstacle("passes"), build: graphPane },
    {
      id: "assembly",
      title: () => DIALECTS[dialect()].title,
      caption: () => MACHINES[dialect()],
      obstacle: codeObstacle("assembly"),
      build: assemblyPane,
    },
  ];
}
