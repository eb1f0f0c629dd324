/** The signature of the call that is being written, and the parameter that the cursor is at. */
import type { Position, SignatureHelp, SignatureInformation } from "vscode-languageserver";
import type * as ast from "../../syntax/ast.js";
import { type Callable, callablesOf } from "./callables.js";
import type { Forms } from "./capabilities.js";
import { nodesOf } from "./nodes.js";
import { offsetOf } from "./positions.js";
import { finished } from "./repair.js";
import type { Workspace } from "./workspace.js";

export function signatureHelp(
  workspace: Workspace,
  path: string,
  position: Position,
  forms: Forms,
): SignatureHelp | undefined {
  const file = workspace.source(path);
  const offset = offsetOf(file, position);
  const text = finished(file, offset);
  const analysis = (text === file.text ? workspace : workspace.retyped(new Map([[path, text]]))).analysis(path);
  const call = callAround(analysis.subject.program, offset);
  if (!call) return undefined;
  // `Point p` starts a declaration.
  const callables = callablesOf(analysis, call.callee).filter(
    ({ isConstructor }) => !isConstructor || openingOf(call) !== undefined,
  );
  if (callables.length === 0) return undefined;
  const active = callables.map((callable) => activeParameter(callable, call, offset));
  return {
    signatures: callables.map((callable, index) => ({
      ...information(callable, forms),
      ...(forms.activeParameterEach && { activeParameter: active[index] }),
    })),
    activeSignature: 0,
    activeParameter: active[0],
  };
}

/** The offset of the `(` that opens the arguments, unless they stand bare. */
export function openingOf({ file, callee, args, end }: ast.Call): number | undefined {
  const gap = file.text.slice(callee.end, args.at(0)?.start ?? end);
  const at = gap.replace(COMMENT, (comment) => " ".repeat(comment.length)).indexOf("(");
  return at < 0 ? undefined : callee.end + at;
}

const COMMENT = /\/\/.*|\/\*[\s\S]*?\*\//g;

/** The innermost one among whose arguments the place lies. A block, as of a lambda, starts afresh. */
function callAround({ items, file }: ast.Program, offset: number): ast.Call | undefined {
  let found: ast.Call | undefined;
  let from = -1;
  for (const node of nodesOf(items)) {
    if (node.start > offset || (node.kind !== "call" && node.kind !== "block")) continue;
    const opening = node.kind === "block" ? node.start : openingOf(node);
    const start = opening ?? (node.kind === "call" ? node.callee.end : node.start);
    const isOpen = opening === undefined ? file.text.slice(node.end, offset).trim() === "" : offset < node.end;
    if (start < offset && isOpen && start > from) [found, from] = [node.kind === "call" ? node : undefined, start];
  }
  return found;
}

/** Past the last parameter if the argument is for none. */
function activeParameter({ parameters, isVariadic }: Callable, { file, args, end }: ast.Call, offset: number): number {
  const commaFollows = (argument: ast.Argument, index: number): boolean =>
    file.text
      .slice(argument.end, Math.min(offset, args.at(index + 1)?.start ?? end))
      .replace(COMMENT, "")
      .includes(",");
  const earlier = args.filter(commaFollows);
  const indexOf = ({ label }: ast.Argument, position: number): number =>
    label ? parameters.findIndex(({ name }) => name === label.text) : position;
  const current = args.at(earlier.length);
  let index = isVariadic ? Math.min(earlier.length, parameters.length - 1) : earlier.length;
  if (current?.label) index = indexOf(current, index);
  else if (earlier.some(({ label }) => label)) {
    // Only a name can follow: the first that is left, and that starts with what has been typed.
    const given = args.map((argument, position) => (argument === current ? -1 : indexOf(argument, position)));
    const typed = current?.value.kind === "name" ? file.text.slice(current.start, offset) : "";
    index = parameters.findIndex(({ name }, at) => !given.includes(at) && name?.startsWith(typed));
  }
  return index < 0 ? parameters.length : Math.min(index, parameters.length);
}

function information({ before, parameters, after, comment }: Callable, forms: Forms): SignatureInformation {
  const documentation = (value: string | undefined) =>
    value && forms.signature === "markdown" ? { kind: forms.signature, value } : value || undefined;
  let next = before.length;
  return {
    label: before + parameters.map(({ text }) => text).join(", ") + after,
    documentation: documentation(comment),
    parameters: parameters.map(({ text, comment: own }) => {
      const start = next;
      next += text.length + ", ".length;
      return { label: forms.labelOffsets ? [start, start + text.length] : text, documentation: documentation(own) };
    }),
  };
}
