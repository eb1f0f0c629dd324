/** Gives the things of C their names in ulp: the same, unless that is a keyword or is taken. */
import { isReserved } from "../../syntax/words.js";

export class Names {
  readonly #taken: Set<string>;

  constructor(taken: Iterable<string> = []) {
    this.#taken = new Set(taken);
  }

  isFree(name: string): boolean {
    return !this.#taken.has(name) && !isReserved(name);
  }

  take(wanted: string): string {
    let name = wanted.replace(/\W/g, "_");
    while (!this.isFree(name)) name += "_";
    this.#taken.add(name);
    return name;
  }
}
