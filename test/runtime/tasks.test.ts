/** What the cases in test/cases/pos/tasks cannot state: standard error, statuses, memory and limits. */

import { describe, expect, test } from "vitest";
import { printModule } from "../../src/ir/print.js";
import { compileInput, runSource } from "../support/compile.js";
import { sampleTests } from "../support/depth.js";
import { requireX64Linux } from "../support/host.js";
import { testOnTargets } from "../support/targets.js";
import { testWith } from "../support/tools.js";
import { printedNumbers, runInShell } from "./support.js";

sampleTests(3);

const lines = (...each: string[]) => each.map((line) => `${line}\n`).join("");

/** Each distinct line, and how often it comes. */
function tally(text: string): Record<string, number> {
  const counts: Record<string, number> = {};
  for (const line of text.split("\n").slice(0, -1)) counts[line] = (counts[line] ?? 0) + 1;
  return counts;
}

testOnTargets("run", "no print is torn or lost, even one that is larger than the buffer", async ({ platform }) => {
  const { status, stdout, stderr } = await runSource(
    `fn chatter string letter => for round in 0..300: {
      println letter, [letter], letter.repeat(if round % 100 == 0: 70_000 else 300), letter;
      eprintln letter, [letter], letter.repeat(if round % 100 == 0: 5000 else 3), letter;
    }
    for task in ["a", "b", "c"].map(fn letter => spawn chatter(letter)): try task.wait();`,
    { platform },
  );
  const expected = (long: number, short: number) =>
    Object.fromEntries(
      [..."abc"].flatMap((c) => [
        [`${c} ["${c}"] ${c.repeat(long)} ${c}`, 3],
        [`${c} ["${c}"] ${c.repeat(short)} ${c}`, 297],
      ]),
    );
  expect(status).toBe(0);
  expect(tally(stdout)).toEqual(expected(70_000, 300));
  expect(tally(stderr)).toEqual(expected(5000, 3));
});

test("a panic is written when it happens, after what was printed before it, and leaves no half of a print", async () => {
  const source = lines(
    'struct Loud { fn str -> string => panic("now"); }',
    'println "before";',
    '(spawn (fn => { println "whole"; println "half", Loud(); })()).wait() or println("after");',
  );
  expect(await runInShell(source, '"$0" 2>&1')).toMatchObject({
    status: 0,
    stdout: lines("before", "whole", "main.ul:1:35: panic: now", "after"),
  });
});

describe("a task that nobody waited for", () => {
  const source = lines(
    "import io;",
    "import time;",
    'fn refuse string why -> ! => fail "no ${why}";',
    'fn crash => panic("crashed");',
    'spawn refuse("handle");',
    'var kept = spawn refuse("waiter");',
    "spawn crash();",
    'var heard = spawn refuse("matter");',
    "try (spawn (fn => { heard.wait() or {}; })()).wait();",
    "Channel<int> never = Channel();",
    "var how = io.read_all();",
    'if how == "deadlock": never.receive();',
    "time.sleep_ms(try how.words()[0].to_int());",
    'if how.ends_with("exit"): exit(5);',
    'println "end", kept;',
  );
  const reports = [
    "main.ul:5:1: nobody waited for the task spawned here, which failed: no handle",
    "main.ul:6:12: nobody waited for the task spawned here, which failed: no waiter",
    "main.ul:7:1: nobody waited for the task spawned here, which panicked: crashed",
  ];
  const reportsIn = (stderr: string) => Object.keys(tally(stderr)).filter((line) => line.includes("nobody waited"));

  /** Gives the tasks longer and longer, since no program can know that they have ended. */
  async function onceAllHaveEnded(ending: string) {
    for (let delay = 20; ; delay *= 5) {
      const outcome = await runSource(source, { input: `${delay} ${ending}` });
      if (reportsIn(outcome.stderr).length >= reports.length || delay > 10_000) return outcome;
    }
  }

  test("is reported at the end if it failed or panicked, and makes the status 1", async () => {
    const { status, stdout, stderr } = await onceAllHaveEnded("");
    expect({ status, stdout }).toEqual({ status: 1, stdout: "end Task\n" });
    expect(reportsIn(stderr).sort()).toEqual(reports);
  });

  test("is reported at an `exit`, whose own status stands", async () => {
    const { status, stderr } = await onceAllHaveEnded("exit");
    expect({ status, reports: reportsIn(stderr).sort() }).toEqual({ status: 5, reports });
  });

  test("is reported at a deadlock, of which it may be the cause", async () => {
    const { status, stderr } = await runSource(source, { input: "deadlock" });
    expect({ status, reports: reportsIn(stderr).sort() }).toEqual({ status: 1, reports });
  });
});

test("a deadlock names the place of each wait", async () => {
  const source = lines(
    "Channel<int> empty = Channel();",
    "Channel<int> full = Channel();",
    "fn take => for _ in empty: {}",
    "fn give => full.send(1);",
    "fn follow Task task -> ! => try task.wait();",
    "for _ in 0..3: spawn take();",
    "spawn follow(spawn give());",
    "empty.receive();",
  );
  const { status, stderr } = await runSource(source);
  const [first, main, ...others] = stderr.trimEnd().split("\n    ");
  expect([status, first, main]).toEqual([
    1,
    "main.ul:8:1: panic: deadlock",
    "the main task waits to receive at main.ul:8:1",
  ]);
  expect(others.sort()).toEqual([
    "3 tasks spawned at main.ul:6:16 wait to receive at main.ul:3:21",
    "the task spawned at main.ul:7:1 waits for a task at main.ul:5:33",
    "the task spawned at main.ul:7:14 waits to send at main.ul:4:12",
  ]);
});

test("a task that waits for input is no deadlock", async () => {
  const source = "import io;\nprintln try (spawn io.read_line()).wait();";
  expect(await runInShell(source, '(sleep 0.1; echo late) | "$0"')).toEqual({
    status: 0,
    stdout: "late\n",
    stderr: "",
  });
});

describe("`exit` in a task", () => {
  const source = `import os;
    fn leave string path -> ! => {
      try os.create(path).write("flushed");
      exit(7);
    }
    (spawn leave(os.args()[1])).wait() or println("went on");`;

  test("closes its files, and gives its status", async () => {
    const outcome = await runInShell(source, '"$0" "$0.txt"; echo $?; cat "$0.txt"');
    expect(outcome).toEqual({ status: 0, stdout: "7\nflushed", stderr: "" });
  });

  test("ends the program even if closing them panics", async () => {
    const { status, stdout, stderr } = await runInShell(source, '"$0" /dev/full');
    expect({ status, stdout }).toEqual({ status: 1, stdout: "" });
    expect(stderr).toContain('panic: cannot write "/dev/full"');
  });
});

test("running out of memory in a task ends the program", async () => {
  const source = `fn hoard => { i64[][] all; loop all.push([1; 1_000_000]); }
    println "before";
    (spawn hoard()).wait() or println("went on");`;
  const outcome = await runInShell(source, 'ulimit -v 200000; exec "$0"');
  expect(outcome).toEqual({ status: 1, stdout: "before\n", stderr: "panic: out of memory\n" });
});

test("a thread that the system refuses is a panic of the spawner, and the rest go on", async () => {
  const source = `Channel<int> gate = Channel();
    fn crowd => loop spawn gate.receive();
    var waiting = spawn gate.receive();
    (spawn crowd()).wait() or println(err);
    gate.close();
    println try waiting.wait();`;
  const { status, stdout } = await runInShell(source, 'ulimit -v 200000; exec "$0"');
  expect(stdout).toMatch(/^cannot start a task: the system refused a thread\nnone\n$/);
  expect(status).toBe(0);
});

testWith(["taskset"], "`os.cpu_count` counts the cores that the process may use", async () => {
  const command = `nproc; "$0"; taskset -c "$(sed -n 's/^Cpus_allowed_list:\\s*\\([0-9]*\\).*/\\1/p' /proc/self/status)" "$0"`;
  const { stdout } = await runInShell("import os;\nprintln os.cpu_count();", command);
  const [cores] = stdout.split("\n");
  expect(stdout).toBe(lines(cores, cores, "1"));
});

test.for([0, 1] as const)("a stack overflow at any point of the runtime ends only its task, at -O%i", async (level) => {
  // Addresses are scarce, so the thread after the first forty gets a stack that is quickly filled.
  const source = `import io;
    import os;
    Channel<bool> never = Channel();
    for _ in 0..40: spawn never.receive();

    enum Key { End, Link(Key rest, int n) }
    fn keyed -> Map<Key, int> => {
      var key = Key.End;
      for n in 0..4000: key = Key.Link(key, n);
      return [key: 1];
    }
    Channel<string[]> shared = Channel(int.max);
    var (plain, deep) = (spawn "word".upper(), spawn keyed());

    @noinline fn descend int depth, fn() -> ! action -> int! => {
      if depth > 0: return try descend(depth - 1, action) % 7 + 1;
      try action();
      return 0;
    }
    fn overflows int depth, fn() -> ! action -> bool => {
      (spawn descend(depth, action)).wait() or return true;
      return false;
    }
    fn deepest fn() -> ! action -> int => {
      var (low, high) = (0, 1 << 20);
      while high - low > 1: {
        var middle = (low + high) / 2;
        if overflows(middle, action): high = middle;
        else low = middle;
      }
      return low;
    }

    (fn() -> !)[] actions = [
      fn => { println "whole", [1.5], "line"; },
      fn => { eprintln "whole", [1.5], "line"; },
      fn => { shared.send(["a".repeat(2000)]); shared.receive(); },
      fn => { try (spawn "word".upper()).wait(); },
      fn => { try plain.wait(); },
      fn => { try deep.wait(); },
      fn => { io.read_line(); },
      fn => { try os.create("/dev/null").write([[1; 3000]]); },
      fn => { _ = ["a"].parallel_map(fn text => text); },
    ];
    try plain.wait();
    try deep.wait();
    var limit = deepest(fn => {});
    for action in actions: {
      var safe = deepest(action);
      for depth in safe..safe + 10: overflows(depth, action);
      for step in 0..20: overflows(safe + (limit - safe) * step / 20, action);
      for depth in limit - 30..limit: overflows(depth, action);
      println if overflows(0, action): "broken" else "usable";
    }`;
  const { status, stdout, stderr } = await runInShell(source, 'ulimit -v 524288; exec "$0"', { level });
  expect(status).toBe(0);
  expect(tally(stdout)).toEqual({ "whole [1.5] line": expect.any(Number), usable: 9 });
  expect(Object.keys(tally(stderr)).sort()).toEqual(["panic: stack overflow", "whole [1.5] line"]);
});

describe("memory is given back", () => {
  test("by a million tasks that have ended, whose results nobody took", async () => {
    const [count, peak] = await printedNumbers(`
      Channel<bool> done = Channel(100);
      fn work int n -> string => {
        done.send(true);
        return "result \${n}";
      }
      var count = 0;
      for round in 0..62_500: {
        var tasks = [spawn work(round); 16];
        for _ in tasks: count += int(done.receive() or false);
      }
      println count, try megabytes_of("VmHWM");`);
    expect(count).toBe(1_000_000);
    expect(peak).toBeLessThan(100);
  });

  test("by dropped channels with large messages, also in cycles, and by dropped results and heaps", async () => {
    const peaks = await printedNumbers(`
      struct Link { Channel<Link>? to; Task<Link>? task; string load; }
      var load = "x".repeat(500_000);
      fn holding Channel<Link>? to -> Link => return Link(to, none, load);
      fn each fn(Channel<Link>, Channel<Link>) -> ! round -> ! => {
        for _ in 0..1000: try round(Channel(2), Channel(2));
        println try megabytes_of("VmHWM");
      }
      try each(fn one, _ => { one.send(holding(none)); });
      try each(fn one, _ => { one.send(holding(one)); });
      try each(fn one, other => { one.send(holding(other)); other.send(holding(one)); });
      try each(fn one, _ => { var task = spawn holding(one); try task.wait(); one.send(Link(none, task, "")); });
      try each(fn one, _ => { try (spawn one.send(holding(one))).wait(); });`);
    expect(peaks.map((peak) => peak < 100)).toEqual([true, true, true, true, true]);
  });

  test("with the descriptors of files that were sent and never received, or left open by a task", async () => {
    const source = `import os;
      fn strand -> ! => {
        Channel<os.File> channel = Channel(1);
        channel.send(try os.open("/dev/null"));
        try os.open("/dev/null");
      }
      for _ in 0..500: try (spawn strand()).wait();
      println "done";`;
    expect(await runInShell(source, 'ulimit -n 32; exec "$0"')).toEqual({ status: 0, stdout: "done\n", stderr: "" });
  });
});

test("a program without tasks holds none of their runtime", () => {
  requireX64Linux();
  const program = `import io; import os;
    fn depth int n -> int => return if n == 0: 0 else depth(n - 1) % 9 + 1;
    try os.create("file").write(["a": depth(os.cpu_count())]);
    println io.read_line(); eprintln 1; exit(0);`;
  const signsIn = (text: string) => {
    const { module } = compileInput({ path: "main.ul", text }, { level: 0 });
    const found = module && printModule(module).match(/atomic|cloneThread|swapTaskData|with_tasks|shape of|task data/g);
    return found === undefined ? "no module" : new Set(found).size;
  };
  expect(signsIn(`${program} fn unused => { spawn depth(1); }`)).toBe(0);
  expect(signsIn(`spawn depth(1); ${program}`)).toBe(6);
});
