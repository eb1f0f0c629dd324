import { join } from "node:path";
import { expect, test } from "vitest";
import { buildInput } from "../support/compile.js";
import { scratch } from "../support/files.js";
import { execute } from "../support/process.js";
import { executeAsProcessOne, requireTools, testWith } from "../support/tools.js";
import { built, runInShell } from "./support.js";

const DEEP = "fn depth int n -> int => return if n == 0: 0 else (depth(n - 1) * 3 + 1) % 1000003;\n";
const MANY_LINES = "for i in 0..200_000: println i;";

test.each(["128", "hard"])("a recursion a million deep fits under ulimit -s %s", async (limit) => {
  let expected = 0;
  for (let depth = 0; depth < 1e6; depth++) expected = (expected * 3 + 1) % 1000003;
  const command = `ulimit -s ${limit === "hard" ? "$(ulimit -Hs)" : limit}; exec "$0"`;
  expect((await runInShell(`${DEEP} println depth(1_000_000);`, command)).stdout).toBe(`${expected}\n`);
});

test.each(["", "ulimit -v 50000;"])("a stack overflow is a panic that keeps the output: %s", async (limit) => {
  const outcome = await runInShell(`${DEEP} print "so far"; println depth(-1);`, `${limit} exec "$0"`);
  expect(outcome).toEqual({ status: 1, stdout: "so far", stderr: "panic: stack overflow\n" });
});

test("a bad pointer is not taken for a stack overflow", async () => {
  const source = `import c; ${DEEP} Ptr<int> nowhere = c.null(); println depth(2); unsafe { println nowhere[0]; }`;
  const outcome = await runInShell(source, 'ulimit -c 0; exec "$0"');
  expect(outcome).toEqual({ status: "SIGSEGV", stdout: "4\n", stderr: "" });
});

test.each([">/dev/full", ">&-"])("a failed write ends the program: %s", async (redirection) => {
  const outcome = await runInShell('println "hello";', `exec "$0" ${redirection}`);
  expect(outcome).toEqual({ status: 1, stdout: "", stderr: "cannot write to standard output\n" });
});

test.each([
  ["", "141"],
  ["trap '' PIPE;", "1"],
])("a closed pipe ends an endless program: %s", async (trap, status) => {
  const { stdout, stderr } = await runInShell(
    'loop println "y";',
    `${trap} { "$0" 2>&-; echo $? >&2; } | { read line; echo $line; }`,
  );
  expect([stdout, stderr]).toEqual(["y\n", `${status}\n`]);
});

test("both streams stay in order, whatever the length of the pieces", async () => {
  const source = 'for n in [1, 5000, 70000]: { print "o".repeat(n); eprint "e", "E".repeat(n); }';
  const expected = [1, 5000, 70000].map((count) => `${"o".repeat(count)}e ${"E".repeat(count)}`).join("");
  expect((await runInShell(source, '"$0" 2>&1')).stdout === expected).toBe(true);
});

testWith(["python3"], "a full non-blocking pipe loses nothing", async () => {
  const reader = `import os, subprocess, sys, time
source, sink = os.pipe()
os.set_blocking(sink, False)
subprocess.Popen([sys.argv[1]], stdout=sink)
os.close(sink)
time.sleep(0.1)
while piece := os.read(source, 3000): sys.stdout.buffer.write(piece)`;
  const { stdout } = execute("python3", ["-c", reader, await built(MANY_LINES)]);
  expect(stdout === Array.from({ length: 200_000 }, (_, index) => `${index}\n`).join("")).toBe(true);
});

testWith(["python3"], "a terminal gets each line at once", async () => {
  const reader = `import os, subprocess, sys
terminal, sink = os.openpty()
program = subprocess.Popen([sys.argv[1]], stdout=sink)
try: sys.stdout.buffer.write(os.read(terminal, 100))
finally: program.kill()`;
  const program = await built('print "one "; print "line\\n"; print "unfinished"; loop {}');
  expect(execute("python3", ["-c", reader, program]).stdout).toMatch(/^one line\r?\n?$/);
});

test("printing numbers and panicking need no heap", async () => {
  const source = 'var n = 3; println n, 0.1, "${n:x} ${2.5:8.3}"; println "abc"[n];';
  // This is less than the heap's first mappings take.
  const { stdout, stderr } = await runInShell(source, 'ulimit -d 400; exec "$0"');
  expect(stdout).toBe("3 0.1 3    2.500\n");
  expect(stderr).toMatch(/^main.ul:1:\d+: panic: index 3 is out of range for length 3\n$/);
});

test("a program holds no code of the modules that it only imports", async () => {
  const modules = ["c", "collections", "eventbus", "io", "json", "math", "os", "rand", "strings", "time"];
  modules.push("binary", "bits", "digest", "encoding", "path", "regex");
  const text = `${modules.map((name) => `import ${name};`).join(" ")} println "hello";`;
  expect((await buildInput({ path: "main.ul", text })).length).toBeLessThan(2048);
});

test.each(["<&-", ">&-", "2>&-", "<&- >&- 2>&-"])(
  "a file never takes a standard descriptor's place: %s",
  async (closed) => {
    const source = `import io; import os;
    var data = try os.create("data");
    try data.write("record");
    try data.flush();
    var input = try os.open("data");
    eprintln "error";
    println "output";
    io.flush();
    try os.write_file("line", io.read_line() or "");
    try input.close();`;
    const cwd = scratch();
    const { stdout } = await runInShell(source, `cd "${cwd}"; : >line; "$0" >/dev/null ${closed}; cat data line`);
    expect(stdout).toBe("record");
  },
);

test("a fault ends a program that is process 1, which ignores the signals that it sends itself", async (context) => {
  const source = `import c; ${DEEP} Ptr<int> nowhere = c.null(); println depth(2); unsafe { println nowhere[0]; }`;
  const { status, stdout } = executeAsProcessOne(context, [await built(source)], scratch());
  expect([status, stdout]).toEqual(["SIGSEGV", "4\n"]);
});

const CLOCKS = `import time;
  var start = time.monotonic_ns();
  for _ in 0..1000: assert time.monotonic_ns() >= start;
  println time.now_ns() / 1_000_000;`;

testWith(["gdb"], "the clocks make no more system calls than C's do", async (context) => {
  requireTools(context, "gcc");
  const cwd = scratch({
    "clock.c": "#include <time.h>\nint main(void) { struct timespec t; return clock_gettime(CLOCK_MONOTONIC, &t); }",
  });
  expect(execute("gcc", ["clock.c"], { cwd }).status).toBe(0);
  const entersKernel = (program: string) => {
    const commands = ["set debuginfod enabled off", "catch syscall clock_gettime", "run"];
    const { stdout } = execute("gdb", ["-nx", "-batch", ...commands.flatMap((each) => ["-ex", each]), program]);
    expect(stdout).toMatch(/exited normally|call to syscall/);
    return stdout.includes("call to syscall");
  };
  expect(entersKernel(await built(CLOCKS))).toBe(entersKernel(join(cwd, "a.out")));
});

/** valgrind gives a program no vDSO. */
test.for([["env"], ["valgrind", "-q", "--tool=none"]])(
  "the wall clock is Node's, under %s",
  async ([tool, ...flags], context) => {
    requireTools(context, tool);
    const program = await built(CLOCKS);
    const before = Date.now();
    const reading = Number(execute(tool, [...flags, program]).stdout);
    expect([before <= reading, reading <= Date.now()]).toEqual([true, true]);
  },
);
