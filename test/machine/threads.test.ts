/** Atomics, task data and real threads, on both register machines. */
import { describe, expect, test } from "vitest";
import { emitAssembly, generate } from "../../src/driver/back-ends.js";
import { type Module, verifyModule } from "../../src/ir/index.js";
import { placeTaskData } from "../../src/ir/task-data.js";
import { optimise } from "../../src/opt/index.js";
import { TARGETS } from "../../src/target.js";
import { moduleOf, run } from "./support.js";

const MACHINES = [
  { name: "x64-linux", register: "r15", write: 1, exit: 60, exitAll: 231, clone: 56 },
  { name: "arm64-linux", register: "x28", write: 64, exit: 93, exitAll: 94, clone: 220 },
] as const;
type Machine = (typeof MACHINES)[number];

/** CLONE_VM, CLONE_FS, CLONE_FILES, CLONE_SIGHAND, CLONE_THREAD and CLONE_SYSVSEM. */
const THREAD_FLAGS = 0x50f00;
const ROUNDS = 20_000;
const LARGE = 700_000;

const TASK_DATA = `
data @start align 64 writable { zeros 8 }
data @end align 8 writable { zeros 8 }
data @main align 64 writable shared { }
data @own align 4 writable { zeros 4 }
data @large align 8 writable { zeros ${LARGE} }
tasks @start, @end, @main
`;

function placed(text: string, { name }: Machine, level?: 0 | 1): Module {
  const module = { ...moduleOf(TASK_DATA + text), target: TARGETS[name] };
  if (level !== undefined) optimise(module, { level, verify: true });
  placeTaskData(module);
  verifyModule(module);
  return module;
}

/** Runs `@body` in the first thread, and gives the first words of `@out`. */
function wordsOf(text: string, count: number, machine: Machine, level: 0 | 1): number[] | string {
  const entry = `
    data @out align 4 writable shared { zeros ${4 * count} }
    entry @entry
    func @entry(i64) noreturn {
    b0:
      swapTaskData.i64 @main
      call @body()
      syscall.i64 ${machine.write}L, 1L, @out, ${4 * count}L
      syscall.i64 ${machine.exitAll}L, 0L
      unreachable
    }`;
  const output = run(placed(text + entry, machine, level), { debug: level === 0 });
  return typeof output === "string" ? output : [...new Int32Array(Uint8Array.from(output).buffer)];
}

const OLD_VALUES = `
data @word align 4 writable shared { zeros 4 }
data @wide align 8 writable shared { bytes "\\u0009\\u0000\\u0000\\u0000high" }
func @body() noinline {
b0:
  atomic store @word, 5
  a = atomic.i32 exchange @word, 7
  b = atomic.i32 add @word, 2
  c = atomic.i32 compareExchange @word, 0, 1
  w = load.i64 @wide [i64]
  nine = trunc.i32 w
  d = atomic.i32 compareExchange @word, nine, 0
  e = atomic.i32 add @word, -3
  f = atomic.i32 load @word
  wide = zext.i64 d
  store @out, a [i32 +0]
  store @out, b [i32 +4]
  store @out, c [i32 +8]
  store @out, e [i32 +12]
  store @out, f [i32 +16]
  store @out, wide [i64 +20]
  return
}`;

/** Three threads count in `@out`: atomically, under each of two kinds of lock, and each in its own task data. */
function counting({ clone, exit }: Machine): string {
  const spawn = (index: number): string => `
    top${index} = offset.i64 @stacks, ${(index + 1) * 0x4000}L
    block${index} = offset.i64 @blocks, ${index * 2 * LARGE}L
    cloneThread.i64 ${clone}L, ${THREAD_FLAGS}L, top${index}, 0L, 0L, 0L, @thread, block${index}`;
  const locked = (lock: string, take: string, offset: number): string => `
    ${lock}:
      held${lock} = atomic.i32 ${take}
      free${lock} = eq.i32 held${lock}, 0
      branch free${lock}, in${lock}, spin${lock}
    spin${lock}:
      atomic pause
      jump ${lock}
    in${lock}:
      old${lock} = load.i32 @out [i32 +${offset} count]
      new${lock} = add.i32 old${lock}, 1
      store @out, new${lock} [i32 +${offset} count]
      atomic store @${lock}, 0`;
  return `
    region count < sealed
    data @stacks align 16 writable shared { zeros ${2 * 0x4000} }
    data @blocks align 64 writable shared { zeros ${4 * LARGE} }
    ${["first", "second", "done"].map((name) => `data @${name} align 4 writable shared { zeros 4 }`).join("\n")}
    func @count() noinline {
    b0:
      jump loop
    loop:
      i = phi.i32 b0 0, insecond j
      atomic.i32 add @out, 1
      jump first
      ${locked("first", "exchange @first, 1", 4)}
      jump second
      ${locked("second", "compareExchange @second, 0, 1", 8)}
      near = load.i32 @own [i32]
      nearer = add.i32 near, 1
      store @own, nearer [i32]
      far = load.i32 @large [i32 +${LARGE - 4}]
      farther = add.i32 far, nearer
      store @large, farther [i32 +${LARGE - 4}]
      j = add.i32 i, 1
      more = slt.i32 j, ${ROUNDS}
      branch more, loop, end
    end:
      total = offset.i64 @out, 12L
      atomic.i32 add total, farther
      atomic.i32 add @done, 1
      return
    }
    func @thread(i64) noreturn {
    b0:
      block = param.i64 0
      swapTaskData.i64 block
      call @count()
      syscall.i64 ${exit}L, 0L
      unreachable
    }
    func @body() noinline {
    b0:
      ${spawn(0)}
      ${spawn(1)}
      call @count()
      jump wait
    wait:
      ended = atomic.i32 load @done
      all = eq.i32 ended, 3
      branch all, end, wait
    end:
      return
    }`;
}

describe.each(MACHINES)("$name", (machine) => {
  function assemblyOf(lines: string): string[] {
    const text = `func @f(i64) -> (i64) exported {\nb0:\np = param.i64 0\n${lines.replaceAll("; ", "\n")}\n}`;
    const printed: string[] = [];
    emitAssembly(generate(placed(text, machine)), {}, (line, owner) => {
      if (owner?.name === "f" && line.startsWith("    ")) printed.push(line.trim());
    });
    return printed;
  }

  test("an atomic operation gives the old value", () => {
    expect(wordsOf(OLD_VALUES, 7, machine, 1)).toEqual([5, 7, 9, 0, -3, 9, 0]);
  });

  test.each([0, 1] as const)("threads lose no count and keep their own data, at level %i", (level) => {
    const own = (ROUNDS * (ROUNDS + 1)) / 2;
    expect(wordsOf(counting(machine), 4, machine, level)).toEqual([3 * ROUNDS, 3 * ROUNDS, 3 * ROUNDS, 3 * own]);
  });

  test("task data is one operand away", () => {
    const [load, ...rest] = assemblyOf("v = load.i64 @large [i64 +8]; return v");
    expect(load).toMatch(new RegExp(`\\[${machine.register}(, #| \\+ )24\\]`));
    expect(rest).toEqual(["ret"]);
  });

  test("a function that claims every register leaves that of the task data alone", () => {
    const code = assemblyOf("v = flushedStack.i64; return v").join("\n");
    expect(code).toMatch(/r14|x27/);
    expect(code).not.toContain(machine.register);
  });

  test("a swap is two moves, and is not undone on return", () => {
    const code = assemblyOf("v = swapTaskData.i64 p; return v");
    expect(code.filter((line) => line.includes(machine.register))).toEqual([
      expect.stringMatching(new RegExp(`^mov \\w+, ${machine.register}$`)),
      expect.stringMatching(new RegExp(`^mov ${machine.register}, \\w+$`)),
    ]);
  });

  test("a load is not folded into a user behind an atomic operation", () => {
    const code = assemblyOf("v = load.i32 p [i32 +8]; atomic store p, 0; w = sext.i64 v; return w");
    expect(code[0]).toMatch(/8\]$/);
  });
});
