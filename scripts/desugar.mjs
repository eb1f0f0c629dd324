// Rewrites the bundled command so that it reads arrays by index, where the source uses the iterator protocol. Only V8's
// optimising compiler removes the cost of that protocol, and a build is over before most functions reach it.
//
// Any other iterable still goes through its iterator, but a loop that ends early does not close that. Closing matters
// only to a generator with a `try`, so those are refused.
import ts from "typescript";

/** The declarations that rewritten code needs in scope. */
export const SUPPORT = `
const $isArray = Array.isArray;
function $first(items, count) {
  if ($isArray(items)) return items;
  const first = [];
  for (let iterator = items[Symbol.iterator](), step; first.length < count && !(step = iterator.next()).done; ) {
    first.push(step.value);
  }
  return first;
}`;

export function desugar(text) {
  const file = ts.createSourceFile("bundle.js", text, ts.ScriptTarget.Latest);
  let loops = 0;

  function rewrite(node) {
    if (node.asteriskToken && node.body && holdsTry(node.body)) {
      throw new Error(`a generator may not have a \`try\`:\n${node.getText(file)}`);
    }
    if (ts.isForOfStatement(node) && !node.awaitModifier && ts.isVariableDeclarationList(node.initializer)) {
      return loop(node);
    }
    if (ts.isVariableDeclaration(node) && node.initializer) return binding(node.name, rewrite(node.initializer));
    if (ts.isPropertyAssignment(node) && ts.isArrayLiteralExpression(node.initializer)) {
      // V8 copies an object literal in its slow runtime if it sees another literal directly inside.
      return `${rewrite(node.name)}: (0, ${rewrite(node.initializer)})`;
    }
    let at = node.getStart(file);
    let result = "";
    ts.forEachChild(node, (child) => {
      result += text.slice(at, child.getStart(file)) + rewrite(child);
      at = child.end;
    });
    return result + text.slice(at, node.end);
  }

  /** Like an array's iterator, it reads the length each time, and so sees what the body pushes. */
  function loop({ initializer, expression, statement }) {
    const [items, iterator, at] = ["$items", "$iterator", "$at"].map((name) => name + loops);
    loops++;
    const isArray = `${iterator} === null`;
    const start = `${items} = ${rewrite(expression)}, ${iterator} = $isArray(${items}) ? null : ${items}[Symbol.iterator]()`;
    const hasMore = `${isArray} ? ${at} < ${items}.length : !(${at} = ${iterator}.next()).done`;
    const item = binding(initializer.declarations[0].name, `${isArray} ? ${items}[${at}++] : ${at}.value`);
    const keyword = initializer.getFirstToken(file).getText(file);
    return `for (let ${start}, ${at} = 0; ${hasMore}; ) { ${keyword} ${item}; ${rewrite(statement)} }`;
  }

  /** `[a, b] = pair` becomes `{ 0: a, 1: b } = pair`. */
  function binding(target, value) {
    const { elements } = target;
    if (!ts.isArrayBindingPattern(target) || elements.some((each) => each.dotDotDotToken)) {
      return `${rewrite(target)} = ${value}`;
    }
    const parts = elements.flatMap((each, index) => (ts.isOmittedExpression(each) ? [] : `${index}: ${rewrite(each)}`));
    return `{ ${parts.join(", ")} } = $first(${value}, ${elements.length})`;
  }

  return rewrite(file);
}

function holdsTry(node) {
  return ts.isTryStatement(node) || ts.forEachChild(node, holdsTry);
}
