/** How a call waits for something, without blocking the main thread. */
import { failure } from "../errors.js";
import type { Answer } from "../protocol.js";

/** The bits of an endpoint's readiness, as in std/platform/common/types.ul. */
export const READABLE = 1;
export const WRITABLE = 4;

export const WOULD_BLOCK = failure("EAGAIN");
export const TIMED_OUT = failure("ETIMEDOUT");

/** Node would fire a longer timer at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;

/** Something that calls can wait for. */
export class Subject {
  readonly #observers = new Set<() => void>();

  /** Gives the function that ends the observation. */
  observe(observer: () => void): () => void {
    this.#observers.add(observer);
    return () => this.#observers.delete(observer);
  }

  protected changed(): void {
    for (const observer of this.#observers) observer();
  }
}

/** Starts what will give the answer later, and gives what undoes that once the wait is over. */
type Subscription = (answer: (answer: Answer) => void) => () => void;

/** What has happened already is in time, though Node learns of it only when its loop next polls the system. */
function afterPolling(action: () => void): void {
  setImmediate(() => setImmediate(action));
}

export function waitUntil(deadline: bigint, subscribe: Subscription): Promise<Answer> {
  return new Promise((done) => {
    let timer: NodeJS.Timeout | undefined;
    let isOver = false;
    const finish = (answer: Answer): void => {
      if (isOver) return;
      isOver = true;
      clearTimeout(timer);
      unsubscribe();
      done(answer);
    };
    // A timer may fire a little early.
    const check = (): void => {
      const left = Number(deadline - process.hrtime.bigint()) / 1e6;
      if (left <= 0) afterPolling(() => finish(TIMED_OUT));
      else timer = setTimeout(check, Math.min(Math.ceil(left), LONGEST_TIMER_MS));
    };
    const unsubscribe = subscribe(finish);
    check();
  });
}

/** Asks `poll` now, and whenever a subject has changed, until it has an answer. */
export function pollUntil(
  deadline: bigint,
  subjects: readonly Subject[],
  poll: () => Answer | undefined,
): Answer | Promise<Answer> {
  const subscribe: Subscription = (finish) => {
    const look = (): void => {
      const answer = poll();
      if (answer !== undefined) finish(answer);
    };
    const endings = subjects.map((subject) => subject.observe(look));
    return () => {
      for (const end of endings) end();
    };
  };
  return poll() ?? waitUntil(deadline, subscribe);
}
