/** Resolves the labels of loops, which have a name space of their own. */
import { closest, didYouMean } from "../source/suggest.js";
import type * as ast from "../syntax/ast.js";
import type { Names } from "./names.js";
import type { LabelSymbol } from "./symbols.js";

/** Code that no jump can leave. */
type Barrier = "a lambda" | "a `defer`";

export class Labels {
  /** What lies around the code that is being resolved, innermost last. */
  readonly #around: (LabelSymbol | Barrier)[] = [];

  /** The labels of the loops whose heads are being resolved. */
  readonly #heads = new Set<string | undefined>();

  constructor(private readonly names: Names) {}

  /** Resolves the head of a loop, which its label does not reach. */
  before(label: ast.Name | undefined, resolve: () => void): void {
    this.#heads.add(label?.text);
    resolve();
    this.#heads.delete(label?.text);
  }

  /** Resolves the body of a loop. */
  inside(label: ast.Name | undefined, resolve: () => void): void {
    if (!label) return resolve();
    const outer = this.#inReach().find(({ name }) => name === label.text);
    if (outer) {
      this.names.findings.diagnostics.error(label, `a loop around this one has the label \`${label.text}\` too`, {
        related: [{ span: outer.span, message: "it is here" }],
        hints: ["give one of them another name"],
      });
    }
    const symbol: LabelSymbol = { kind: "label", name: label.text, span: label };
    this.names.tables.symbolOf.set(label, symbol);
    this.apart(symbol, resolve);
  }

  apart(around: LabelSymbol | Barrier, resolve: () => void): void {
    this.#around.push(around);
    resolve();
    this.#around.pop();
  }

  use({ kind, label }: ast.StatementOf<"break" | "next">): void {
    if (!label) return;
    const { tables, findings } = this.names;
    const inReach = this.#inReach();
    const symbol = inReach.findLast(({ name }) => name === label.text);
    if (symbol) return void tables.symbolOf.set(label, symbol);
    if (tables.silenced.has(label.text)) return;
    if (this.#around.some((each) => typeof each !== "string" && each.name === label.text)) {
      const barrier = this.#around.findLast((each) => typeof each === "string");
      return findings.diagnostics.error(label, `\`${kind} ${label.text}\` cannot jump out of ${barrier}`);
    }
    if (this.#heads.has(label.text)) {
      return findings.diagnostics.error(label, `\`${kind} ${label.text}\` stands in the head of that loop`, {
        hints: ["a loop's condition and step are outside it; move this into its body"],
      });
    }
    const names = inReach.map(({ name }) => name);
    findings.diagnostics.error(label, `no loop around this has the label \`${label.text}\``, {
      hints: [
        didYouMean(label, closest(label.text, names)) ?? `a label stands before its loop: \`${label.text}: for …\``,
      ],
    });
  }

  #inReach(): LabelSymbol[] {
    const barrier = this.#around.findLastIndex((each) => typeof each === "string");
    return this.#around.slice(barrier + 1).filter((each) => typeof each !== "string");
  }
}
