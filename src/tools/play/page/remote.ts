/** The compiler in a Worker, so that no program can hold up the page. */
import type { Answer, Question, Services } from "../model.js";

/** A Worker made of text needs no server, and so the page also works as a file, and after its server has gone. */
export function scriptAddress(script: string): string {
  return URL.createObjectURL(new Blob([script], { type: "text/javascript" }));
}

export class Remote {
  readonly #waiting = new Map<number, (result: unknown) => void>();
  #worker: Worker | undefined;
  #count = 0;

  constructor(
    private readonly address: string,
    private readonly onFault: (message: string) => void,
  ) {}

  /** Gives nothing after a fault, or if the Worker was stopped. */
  ask<Name extends keyof Services>(
    name: Name,
    ...args: Parameters<Services[Name]>
  ): Promise<ReturnType<Services[Name]> | undefined> {
    const id = this.#count++;
    this.#worker ??= this.#start();
    this.#worker.postMessage({ id, name, args } satisfies Question);
    return new Promise((resolve) => this.#waiting.set(id, resolve as (result: unknown) => void));
  }

  /** The next question starts a new Worker. */
  stop(): void {
    this.#worker?.terminate();
    this.#worker = undefined;
    for (const resolve of this.#waiting.values()) resolve(undefined);
    this.#waiting.clear();
  }

  #start(): Worker {
    const worker = new Worker(this.address);
    worker.addEventListener("message", ({ data: { id, result, fault } }: MessageEvent<Answer>) => {
      if (fault !== undefined) this.onFault(fault);
      this.#waiting.get(id)?.(result);
      this.#waiting.delete(id);
    });
    worker.addEventListener("error", ({ message }) => {
      this.onFault(`The compiler cannot run in this browser${message ? `: ${message}` : "."}`);
      this.stop();
    });
    return worker;
  }
}

/**
 * Gives a function that asks for `work` to be done after a pause. There is never more than one under way, and a result
 * is used only if nothing has been asked for since.
 */
export function afterPause<T>(milliseconds: number, work: () => Promise<T>, use: (result: T) => void): () => void {
  let [asked, timer, isBusy, isDue] = [0, 0, false, false];
  const run = async (): Promise<void> => {
    isDue = true;
    if (isBusy) return;
    isBusy = true;
    try {
      while (isDue) {
        isDue = false;
        const started = asked;
        const result = await work();
        if (started === asked) use(result);
      }
    } finally {
      isBusy = false;
    }
  };
  return () => {
    asked++;
    clearTimeout(timer);
    timer = setTimeout(run, milliseconds);
  };
}
