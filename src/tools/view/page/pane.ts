/** A pane's frame: its title and tools, a sentence on what it shows, and a search of its text. */
import { button, element, span } from "./dom.js";
import type { State } from "./state.js";

/** What a pane's contents are made from. */
export interface Context {
  readonly state: State;
  /** Runs `update` now and whenever a signal that it read has changed, but only while the pane shows anything. */
  watch(update: () => void): void;
}

export interface Content {
  readonly body: HTMLElement;
  readonly tools?: readonly HTMLElement[];
  /** For each place that has this text, which is in lower case, a function that goes there. */
  search(text: string): (() => void)[];
}

const finders = new WeakMap<Element, () => void>();

/** Opens the search of the pane that holds an element, and tells whether there is one. */
export function searchAround(inside: Element | null): boolean {
  const find = finders.get(inside?.closest(".pane") ?? document.body);
  find?.();
  return find !== undefined;
}

export class Pane {
  readonly heading = element("h2", "");
  readonly caption = element("p", "caption");
  /** Says why there is nothing to show. It covers the contents, so that they keep their place. */
  readonly notice = element("p", "notice");
  readonly frame = element("section", "pane");
  readonly #header = element("header", "", this.heading);
  readonly #contents = element("div", "contents", this.notice);

  constructor(title: string) {
    this.title = title;
    this.frame.append(this.#header, this.caption, this.#contents);
  }

  set title(title: string) {
    this.heading.textContent = title;
    this.frame.ariaLabel = title;
  }

  fill({ body, tools = [], search }: Content): void {
    const bar = searchBar(search, () => opener.focus());
    const opener = button("", bar.open, "Find");
    opener.className = "find";
    finders.set(this.frame, bar.open);
    this.#header.append(element("div", "tools", ...tools), opener);
    this.#header.after(bar.form);
    this.#contents.append(body);
  }
}

/** A browser's own search sees only the rows in sight, since no others are drawn. */
function searchBar(search: Content["search"], onClose: () => void): { form: HTMLElement; open(): void } {
  const input = element("input", "");
  Object.assign(input, { ariaLabel: "Text to find", placeholder: "Find", spellcheck: false, autocapitalize: "off" });
  const tally = span("tally");
  tally.role = "status";
  let at = 0;
  const go = (by: number): void => {
    const places = input.value === "" ? [] : search(input.value.toLowerCase());
    at = by === 0 || places.length === 0 ? 0 : (at + by + places.length) % places.length;
    places[at]?.();
    tally.textContent = places.length > 0 ? `${at + 1} of ${places.length}` : input.value && "none";
  };
  const close = (): void => {
    form.hidden = true;
    onClose();
  };
  const steps = [button("‹", () => go(-1), "Previous match"), button("›", () => go(1), "Next match")];
  const form = element("div", "search", input, tally, ...steps, button("×", close, "Close the search"));
  form.hidden = true;
  input.addEventListener("input", () => go(0));
  form.addEventListener("keydown", (event) => {
    if (event.key === "Escape") close();
    else if (event.key === "Enter" && event.target === input) go(event.shiftKey ? -1 : 1);
    else return;
    event.preventDefault();
  });
  const open = (): void => {
    form.hidden = false;
    input.focus();
    input.select();
  };
  return { form, open };
}
