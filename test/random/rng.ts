/** A seeded source of choices, so that a seed names the same program everywhere. */
export class Rng {
  private state: number;

  constructor(seed: number) {
    this.state = Math.imul(seed + 1, 0x2545f491);
  }

  /** A Weyl sequence, scrambled by multiplying and shifting. */
  private word(): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let x = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    x = Math.imul(x ^ (x >>> 15), 0x735a2d97);
    return (x ^ (x >>> 15)) >>> 0;
  }

  /** Both bounds are included. */
  between(low: number, high: number): number {
    return low + (this.word() % (high - low + 1));
  }

  chance(probability: number): boolean {
    return this.word() < probability * 2 ** 32;
  }

  bits64(): bigint {
    return (BigInt(this.word()) << 32n) | BigInt(this.word());
  }

  pick<T>(choices: readonly T[]): T {
    return choices[this.between(0, choices.length - 1)];
  }

  /** Favours the end of the list. */
  pickRecent<T>(choices: readonly T[]): T {
    return this.pick(this.chance(0.5) ? choices.slice(-3) : choices);
  }

  weighted<T>(choices: readonly T[], weightOf: (choice: T) => number): T {
    let left = (this.word() / 2 ** 32) * choices.reduce((sum, choice) => sum + weightOf(choice), 0);
    for (const choice of choices) {
      left -= weightOf(choice);
      if (left < 0) return choice;
    }
    return choices[0];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const left = [...items];
    return items.map(() => left.splice(this.between(0, left.length - 1), 1)[0]);
  }

  several<T>(low: number, high: number, make: (index: number) => T): T[] {
    return Array.from({ length: this.between(low, high) }, (_, index) => make(index));
  }
}
