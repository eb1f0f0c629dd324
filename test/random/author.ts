/** What every generator needs for one program: fresh names, and a taste among the ways to write a thing. */
import type { Rng } from "./rng.js";

/** A way to write something, which may find that it does not apply here. */
export type Production<Args extends unknown[], Result> = [weight: number, make: (...args: Args) => Result | undefined];

export class Author {
  private readonly tastes = new Map<unknown, number>();
  private names = 0;

  constructor(readonly rng: Rng) {}

  name(prefix: string): string {
    return `${prefix}${this.names++}`;
  }

  /** Each program favours some productions and shuns others, which finds more faults than an even mix does. */
  produce<Args extends unknown[], Result>(productions: Production<Args, Result>[], ...args: Args): Result | undefined {
    for (const each of productions) {
      if (!this.tastes.has(each)) this.tastes.set(each, each[0] * this.rng.pick([0.02, 0.5, 1, 1, 1, 3]));
    }
    for (let tries = 0; tries < 8; tries++) {
      const [, make] = this.rng.weighted(productions, (each) => this.tastes.get(each) ?? 0);
      const result = make(...args);
      if (result) return result;
    }
    return undefined;
  }
}
