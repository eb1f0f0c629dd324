/** Names that people bring from other languages, and what ulp has in their place. */

const DECLARING_WORDS = "let auto val local";

const HABITS: readonly (readonly [names: string, hint: string])[] = [
  ["continue", "write `next;` to go on with the next round of the loop"],
  ["null nil NULL None nullptr undefined", "ulp has no null; an option such as `int?` holds a value or `none`"],
  ["True TRUE", "write `true`"],
  ["False FALSE", "write `false`"],
  ["this", "a method calls its object `self`"],
  [DECLARING_WORDS, "declare a variable with `var x = …;`, or a constant with `const x = …;`"],
  ["len length strlen sizeof size", "the length of a string, array or map is a field: `xs.len`"],
  ["append push", "add to an array with `xs.push(x);`"],
  ["range", "count with `for i in 0..n:`"],
  ["enumerate", "`for i, x in xs:` gives each index with its element"],
  ["printf puts putchar console fmt System cout echo", 'write `println "x is ${x}";`'],
  ["sprintf format", 'put values into a string with `"x is ${x}"`'],
  ["str String", "the type is `string`, and `string(x)` is the text of any value"],
  ["atoi parseInt strconv", "read a number with `text.to_int() or 0`"],
  ["input scanf gets readline", "read a line with `io.read_line()`, after `import io;`"],
  ["sqrt pow floor ceil round sin cos tan exp log Math", "add `import math;` and write, for example, `math.sqrt(x)`"],
  ["sorted sort", "sort an array in place with `xs.sort();`"],
  ["sum", "add up an array with `xs.reduce(0, fn a, b => a + b)`"],
  ["reversed", "reverse an array in place with `xs.reverse();`"],
  ["zip", "go through two arrays with `for i, x in xs:` and `ys[i]`"],
  ["Set set HashSet", "add `import collections;` and write `collections.Set<int>`"],
  ["Deque deque Queue", "add `import collections;` and write `collections.Deque<int>`"],
  ["Heap heapq PriorityQueue", "add `import collections;` and write `collections.Heap<int>`"],
  ["open fopen", "add `import os;` and write `try os.read_file(path)`"],
  ["random", "add `import rand;`"],
  ["end", "a block ends with `}`"],
  ["pass", "an empty block is `{}`"],
  ["throw raise", 'a function declared `-> T!` gives up with `fail "why";`, and `panic("why");` ends the program'],
  ["new malloc calloc make", "build an object as `Point(1, 2)`, and an array as `[0; n]`"],
  ["goto", "leave a loop with `break` or `next`, and a function with `return`"],
  ["__name__", "the top-level statements of the entry file are the program: write the code there"],
  ["free delete del", "memory is garbage collected; to take a key out of a map, write `m.remove(key);`"],
  ["double float64 number Number Float", "the 64-bit floating-point type is `float`"],
  ["float32", "the 32-bit floating-point type is `f32`"],
  ["long int64 int64_t size_t usize", "the 64-bit integer types are `i64` and `u64`"],
  ["int32 int32_t Int Integer integer rune", "the 32-bit integer type is `int`"],
  ["unsigned uint uint32 uint32_t uint64 uint64_t", "the unsigned types are `u8`, `u16`, `u32` and `u64`"],
  ["short", "the 16-bit integer types are `i16` and `u16`"],
  ["char byte uint8 uint8_t", "a byte is a `u8`, and text is a `string`"],
  ["boolean Boolean Bool", "the type is `bool`"],
  ["void", "leave out the `->` of a function that returns nothing"],
  ["list List Array Vec vector", "an array type is written `int[]`, and an array `[1, 2]`"],
  ["dict Dict map HashMap", "a map is declared as `Map<string, int> m = [:];`"],
  ["Option Optional Some", "an option type is written `int?`, and a value converts to it by itself"],
  ["err", "`err` names the failure after the `or`, or in the `else` of an `if var`, of a call that can fail"],
];

export function habitHint(name: string): string | undefined {
  return HABITS.find(([names]) => names.split(" ").includes(name))?.[1];
}

/** Whether the word starts a declaration in another language, and so only looks like a type. */
export function declaresElsewhere(name: string): boolean {
  return DECLARING_WORDS.split(" ").includes(name);
}
