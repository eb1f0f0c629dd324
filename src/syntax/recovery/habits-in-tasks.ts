/** What other languages write for tasks and channels. */
import type { Habit } from "./match-habit.js";

export function taskHabits(): Habit[] {
  const waiting = "`var task = spawn f(x);` starts a call beside this code, and `try task.wait()` gives its result";
  return [
    {
      example: "async function f() {}",
      pattern: /^(?:pub )?(?<here>async) (?:fn|function|def|\{)/,
      message: "there is no `async`: any function can run as a task",
      hint: waiting,
    },
    {
      example: "x = await task;",
      pattern: /(?<here>await) (?!(?:or|and|in|else) )[A-Za-z_]\w*/,
      where: "FLOAT",
      message: "there is no `await`: a plain call already waits for its result",
      hint: waiting,
    },
    {
      example: "go func() {}();",
      pattern: /^(?<here>go) (?:func \(|fn)/,
      message: "a task is started with `spawn`, not `go`",
      hint: "as in `spawn f(x);`, or `spawn (fn => { … })();`",
    },
    {
      example: "results <- x + 1;",
      pattern: /^(?<old>((?!e?print)\w+(?: \. \w+)*) (?<here>< -) ([^;]+)) ;/,
      where: "-=",
      message: "there is no `<-`",
      fix: "to send on a channel, write `$2.send($4)`",
    },
    {
      example: "x = <-results;",
      pattern: /(?<=^|(?:[=(,:]|return|e?print|e?println) )(?<here>< -) \w+/,
      message: "there is no `<-`",
      hint: "`c.receive()` waits for a message, or gives `none` once `c` is closed; `for x in c:` takes them all",
    },
    {
      example: "x = make(chan int, 4);",
      pattern: /(?<here>chan) (int|float|bool|string|[iuf]\d+|[A-Z]\w*)(?: \w+)?/,
      message: "the type of a channel is written `Channel<$2>`",
      hint: "`Channel(n)` makes one that holds up to `n` messages, as in `Channel<int> c = Channel(4);`",
    },
    {
      example: "select {}",
      pattern: /^(?<here>select) \{/,
      message: "there is no `select`",
      hint: "send all the kinds of message through one channel, as an enum; `receive_within(ms)` waits with a time limit",
    },
  ];
}
