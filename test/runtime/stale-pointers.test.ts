/** One stale pointer to an old node of a queue would keep every node that comes after it. */
import { expect } from "vitest";
import { ON_TARGETS, testWays } from "../std/builds.js";
import { runSource } from "../support/compile.js";
import { requireX64Linux } from "../support/host.js";
import { MEGABYTES_OF } from "./support.js";

const QUEUE = `
  class Node { i64 value; Node? next; }
  class Queue {
    Node head;
    Node tail;
    @inline fn turn => {
      var node = Node(1);
      self.tail.next = node;
      self.tail = node;
      self.head = self.head.next or node;
    }
  }
  @noinline fn new_queue -> Queue => { var node = Node(1); return Queue(node, node); }
  @noinline fn turn_once Queue queue => queue.turn();
  @noinline fn churn Queue queue => for _ in 0..4_000_000: queue.turn();
  i64 total;
  i64[] litter;
  @noinline fn look Node node => { litter = [node.value]; total += litter[0]; }
  @noinline fn advance mut Node node => node = node.next or node;
  @noinline fn head_of Queue queue -> Node => return queue.head;`;

const CHURN = "for _ in 0..4_000_000: queue.turn();";
const FEW = "var first = queue.head; look(first); look(first);";
const NAMES = Array.from({ length: 24 }, (_, index) => `n${index}`);
/** More pointers than there are registers. */
const MANY = NAMES.map((name) => `var ${name} = head_of(queue);`)
  .concat(NAMES.map((name) => `look(${name});`))
  .join(" ");
const TEN = NAMES.slice(0, 10);

const HELPERS = `
  @noinline fn spill Queue queue => { ${MANY} }
  @noinline fn turn_or_spill Queue queue, bool spills => { turn_once(queue); if spills: { ${MANY} } look(queue.head); }
  @noinline fn look_at_ten ${TEN.map((name) => `Node ${name}`)} => { ${TEN.map((name) => `look(${name});`).join(" ")} }
  @noinline fn churn_after_ten Queue queue, ${TEN.map((name) => `Node ${name}`)} => { look_at_ten(${TEN}); churn(queue); look(queue.head); }
  @noinline fn apply fn(Queue) action, Queue queue => action(queue);
  @noinline fn descend Queue queue, int depth => {
    if depth == 0: return;
    ${FEW}
    for _ in 0..2: descend(queue, depth - 1);
    turn_once(queue);
  }`;

const PLACES: Readonly<Record<string, string>> = {
  "a register": `${FEW} ${CHURN}`,
  "a spill slot": `${MANY} ${CHURN}`,
  "a caller's register": `${FEW} churn(queue);`,
  "a caller's spill slot": `${MANY} churn(queue);`,
  "a register, over brief calls": `${FEW} for _ in 0..4_000_000: turn_once(queue);`,
  "a spill slot, over an indirect call": `${MANY} apply(churn, queue); apply(turn_once, queue);`,
  "one early iteration": `for round in 0..4_000_000: { if round == 5: { ${MANY} } queue.turn(); }`,
  "one early iteration, over calls": `for round in 0..4_000_000: { if round == 5: { ${MANY} } turn_once(queue); }`,
  "an earlier loop": `for _ in 0..100 + total % 2: { ${MANY} } ${CHURN}`,
  "a variable that was lent": `var first = queue.head; advance(mut first); look(first); ${CHURN}`,
  "a variable that is yet to be lent": `spill(queue); ${CHURN} var last = queue.head; advance(mut last); look(last);`,
  "an argument on the stack": `look_at_ten(${TEN.map(() => "head_of(queue)")}); ${CHURN}`,
  "a parameter on the stack": `churn_after_ten(queue, ${TEN.map(() => "head_of(queue)")});`,
  "what an earlier call left": "for round in 0..3_000_000: turn_or_spill(queue, round == 0);",
  "a recursion": "descend(queue, 22);",
};

testWays(ON_TARGETS, "a dead pointer keeps nothing alive, wherever it lay", async (way) => {
  requireX64Linux();
  const places = Object.entries(PLACES);
  const report = (name: string): string =>
    `if try megabytes_of("VmHWM") > peak + 30: println "${name}"; peak = try megabytes_of("VmHWM");`;
  const source = `${MEGABYTES_OF}${QUEUE}${HELPERS}
    ${places.map(([, body], index) => `@noinline fn case${index} => { var queue = new_queue(); ${body} look(queue.head); }`).join("\n")}
    churn(new_queue());
    var peak = try megabytes_of("VmHWM");
    var queue = new_queue(); ${FEW} ${CHURN} ${report("the top level")}
    ${places.map(([name], index) => `case${index}(); ${report(name)}`).join("\n")}`;
  expect(await runSource(source, way)).toMatchObject({ status: 0, stdout: "", stderr: "" });
});
