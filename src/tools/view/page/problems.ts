/** The list of errors and warnings below the source. */
import type { Problem } from "../model.js";
import { button, element, prose, span } from "./dom.js";
import type { Source } from "./source.js";

export type Fix = Problem["fixes"][number];

export class Problems {
  readonly list = element("ul", "problems");

  /** With `apply`, a hint that carries edits has a button that makes them. */
  constructor(
    private readonly source: Source,
    private readonly apply?: (fix: Fix) => void,
  ) {
    Object.assign(this.list, { ariaLabel: "Problems", ariaLive: "polite" });
  }

  show(problems: readonly Problem[]): void {
    this.list.replaceChildren(...problems.map((problem) => this.#render(problem)));
  }

  #render({ severity, place, position, message, hints, fixes }: Problem): HTMLElement {
    const link = place ? button(position, () => this.source.goTo(place)) : span("", position);
    link.className = "place";
    const lines = [element("div", "", span("severity", severity), " ", link, " ", ...prose(message))];
    lines.push(...hints.map((hint) => element("div", "hint", ...prose(hint))));
    for (const fix of fixes) {
      const { apply } = this;
      if (apply)
        lines[1 + hints.indexOf(fix.title)].append(
          " ",
          button("Fix", () => apply(fix), `Fix: ${fix.title}`),
        );
    }
    return element("li", `problem ${severity}`, ...lines);
  }
}
