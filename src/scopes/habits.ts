/** Names that people bring from other languages, and what ulp has in their place. */

import type { Hint } from "../source/diagnostic.js";
import { fix, replace } from "../source/fix.js";
import type { Ancestry } from "../syntax/ancestry.js";
import type * as ast from "../syntax/ast.js";
import { isBareCall } from "../syntax/code.js";
import { FOREIGN_TYPES } from "../syntax/words.js";

const DECLARING_WORDS = "let auto val local";

const HABITS: readonly (readonly [names: string, hint: Hint])[] = [
  ["continue", "`next` goes on with the next round of a loop"],
  ["null nil NULL None nullptr undefined", "ulp has no null; an option such as `int?` holds a value or `none`"],
  ["this", "a method calls its object `self`"],
  [DECLARING_WORDS, "declare a variable with `var x = …;`, or a constant with `const x = …;`"],
  ["len length strlen sizeof size", "the length of a string, array or map is a field: `xs.len`"],
  ["append push", "add to an array with `xs.push(x);`"],
  ["range", "count with `for i in 0..n:`"],
  ["enumerate", "`for i, x in xs:` gives each index with its element"],
  ["printf puts putchar console fmt System cout echo", 'print with `println`, as in `println "x is ${x}";`'],
  ["sprintf format", 'put values into a string with `"x is ${x}"`'],
  ["atoi parseInt strconv", "read a number with `text.to_int() or 0`"],
  ["input scanf gets readline", "read a line with `io.read_line()`, after `import io;`"],
  [
    "sqrt pow floor ceil round sin cos tan exp log Math",
    "these are in the module `math`, as in `math.sqrt(x)` after `import math;`",
  ],
  ["sorted sort", "sort an array in place with `xs.sort();`"],
  ["sum", "add up an array with `xs.reduce(0, fn a, b => a + b)`"],
  ["reversed", "reverse an array in place with `xs.reverse();`"],
  ["zip", "go through two arrays with `for i, x in xs:` and `ys[i]`"],
  ["Set set HashSet", "this is in a module, as in `collections.Set<int>` after `import collections;`"],
  ["Deque deque Queue", "this is in a module, as in `collections.Deque<int>` after `import collections;`"],
  ["Heap heapq PriorityQueue", "this is in a module, as in `collections.Heap<int>` after `import collections;`"],
  ["open fopen", 'files are in the module `os`, as in `os.read_file(path) or ""` after `import os;`'],
  ["random", "random numbers are in the module `rand`"],
  ["end", "a block ends with `}`"],
  ["pass", "an empty block is `{}`"],
  ["throw raise", 'a function declared `-> T!` gives up with `fail "why";`, and `panic("why");` ends the program'],
  ["new malloc calloc make", "build an object as `Point(1, 2)`, and an array as `[0; n]`"],
  [
    "goto",
    "leave a loop with `break` or `next`, an outer one by its label, as in `break rows;`, and a function with `return`",
  ],
  ["super base", "a type cannot inherit; the members of an embedded `Widget` are reached as in `self.Widget.draw()`"],
  [
    "Ord PartialOrd Comparable comparable Eq PartialEq Hash Numeric",
    "the built-in constraints are `Number`, `Integer`, `Ordered`, `Equatable` and `Hashable`",
  ],
  ["yield", "there are no generators; `for` goes through any value that has `fn next -> T?`"],
  ["type typeof getattr hasattr vars", "the module `reflect` tells of types and fields, as in `reflect.type_name(x)`"],
  ["static_assert", "choose code at compile time with `static if`, and check a value with `assert`"],
  ["__name__", "the top-level statements of the entry file are the program: write the code there"],
  ["free delete del", "memory is garbage collected; a key is taken out of a map as in `m.remove(key);`"],
  ["void", "leave out the `->` of a function that returns nothing"],
  ["list List Array Vec vector", "an array type is written `int[]`, and an array `[1, 2]`"],
  ["dict Dict map HashMap", "a map is declared as `Map<string, int> m = [:];`"],
  ["Option Optional Some", "an option type is written `int?`, and a value converts to it by itself"],
  [
    "go async await thread Thread threading pthread_create Future Promise",
    "`var task = spawn f(x);` starts a call beside this code, and `try task.wait()` gives its result",
  ],
  [
    "Mutex Lock RwLock RWMutex Semaphore Condvar Atomic AtomicInt AtomicInteger AtomicBool AtomicUsize Arc",
    "tasks share no memory, so there is nothing to guard; let one task own the data, and send it messages through a `Channel`",
  ],
  ["WaitGroup", "keep the tasks in an array, and wait for each, as in `for task in tasks: try task.wait();`"],
  ["close", "a channel or a file is closed by its method, as in `c.close()`"],
  ["chan Chan mpsc Sender Receiver", "a channel is made as in `Channel<int> c = Channel(4);`"],
  ["err", "`err` names the failure after the `or`, or in the `else` of an `if var`, of a call that can fail"],
];

export function habitHint(ancestry: Ancestry, name: ast.Name): Hint {
  const known = HABITS.find(([names]) => names.split(" ").includes(name.text));
  return equivalent(ancestry, name) ?? known?.[1];
}

/** The word that ulp has for the name, if it can stand in the same place. */
function equivalent(ancestry: Ancestry, name: ast.Name): Hint {
  const { text } = name;
  const call = ancestry.callOf(name);
  const isType = ancestry.parentOf(name)?.kind === "namedType";
  const isStatement = call !== undefined && ancestry.parentOf(call)?.kind === "callStatement";
  const type = FOREIGN_TYPES.get(text);
  if (type !== undefined) {
    const fits = isType || (call?.args.length === 1 && !isStatement && type !== "bool");
    return fits ? fix`ulp calls this type ${replace(name, type)}` : `ulp calls this type \`${type}\``;
  }
  if (/^(?:True|TRUE|False|FALSE)$/.test(text) && !isType && !call) {
    return fix`write ${replace(name, text.toLowerCase())}`;
  }
  if (
    text === "go" &&
    isStatement &&
    isBareCall(call) &&
    call.args.length === 1 &&
    call.args[0].value.kind === "call"
  ) {
    return fix`ulp starts a task with ${replace(name, "spawn")}`;
  }
  if (text === "void" && isType) return withoutVoid(ancestry, name);
  if (text !== "continue") return undefined;
  const isJump = hasLabel(ancestry, name) || (call ? isStatement && call.end === name.end : isFallback(ancestry, name));
  return isJump ? fix`write ${replace(name, "next")} to go on with the next round of the loop` : undefined;
}

function withoutVoid(ancestry: Ancestry, name: ast.Name): Hint {
  const owner = ancestry.parentOf(ancestry.parentOf(name) ?? name);
  const generic = owner?.kind === "namedType" && owner.path.length === 1 ? owner.path[0].text : undefined;
  if (generic === "Channel")
    return "a message is always a value; for a mere signal, send a `bool` or close the channel";
  return owner && generic === "Task" ? fix`a task with no result is a plain ${replace(owner, "Task")}` : undefined;
}

/** `continue outer;` reads as a declaration. */
function hasLabel(ancestry: Ancestry, name: ast.Name): boolean {
  let node = ancestry.parentOf(name);
  while (node?.kind === "namedType" || node?.kind === "declaration" || node?.kind === "call")
    node = ancestry.parentOf(node);
  if (node?.kind !== "declarationOrCall" || node.start !== name.start) return false;
  const [{ text }] = node.declaration.binder.names;
  let loop = ancestry.parentOf(node);
  while (loop && !("label" in loop && loop.label?.text === text)) loop = ancestry.parentOf(loop);
  return loop !== undefined;
}

function isFallback(ancestry: Ancestry, name: ast.Name): boolean {
  const parent = ancestry.parentOf(name);
  return parent?.kind === "binary" && parent.operator === "or" && parent.right === name;
}

/** Whether the word starts a declaration or a jump in another language, and so only looks like a type. */
export function declaresElsewhere(name: string): boolean {
  return name === "continue" || DECLARING_WORDS.split(" ").includes(name);
}
