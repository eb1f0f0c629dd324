/** The menu of programs: the user's own, the tour and the examples. */
import { effect } from "@preact/signals-core";
import { button, element, span } from "../../view/page/dom.js";
import { type Program, programOf, type Site } from "../model.js";
import { showDialog } from "./dialog.js";
import { allSaved, discard, type Saved } from "./shelf.js";
import { type Choice, choiceOfGiven, FROM_LINK, type Work } from "./work.js";

const BLANKS = [
  programOf("New ulp program", "main.ul", 'println "Hello!";\n'),
  programOf("New Mini-Python script", "main.py", 'print("Hello!")\n'),
];

export function programMenu(site: Site, work: Work, onOpen: () => void): HTMLElement {
  const fill = (close: () => void): HTMLElement => {
    const entry = (choice: Choice, note = ""): HTMLElement => {
      const open = button(choice.program.name, () => {
        close();
        work.open(choice);
        onOpen();
      });
      if (note !== "") open.append(span("aside", note));
      if (choice.id === undefined ? choice.program === work.program.peek() : choice.id === work.id)
        open.ariaCurrent = "true";
      return element("li", "", open);
    };
    const savedEntry = (saved: Saved): HTMLElement => {
      const { id, program, time } = saved;
      // One that began as a link counts as the user's own once they have chosen it.
      const choice = { ...saved, origin: saved.origin === FROM_LINK ? undefined : saved.origin };
      const item = entry(choice, new Date(time).toLocaleString(undefined, { dateStyle: "medium", timeStyle: "short" }));
      const remove = (): void => {
        if (!confirm(`Delete “${program.name}” from this browser?`)) return;
        discard(id);
        if (id === work.id) work.open({ program: work.program.peek() });
        item.parentElement?.querySelector("button")?.focus();
        item.remove();
      };
      item.append(button("×", remove, `Delete ${program.name}`));
      return item;
    };
    const group = (title: string, items: readonly HTMLElement[]): HTMLElement =>
      element("div", "", element("h3", "", title), element("ul", "", ...items));
    const entries = (programs: readonly Program[]) => programs.map((program) => entry({ program }));
    const given = site.given ? [entry(choiceOfGiven(site.given), "as it was given")] : [];
    const own = group("Yours", [...entries(BLANKS), ...given, ...allSaved().map(savedEntry)]);
    return element("div", "shelves", own, group("Tour", entries(site.tour)), group("Examples", entries(site.examples)));
  };
  const name = span("subject");
  const opener = button("", () => showDialog("Programs", fill));
  Object.assign(opener, { className: "menu", title: "Programs", ariaHasPopup: "dialog" });
  opener.append(name);
  effect(() => {
    name.textContent = work.program.value.name;
    opener.ariaLabel = `Programs: ${name.textContent}`;
    document.title = `${name.textContent} · ulp playground`;
  });
  return opener;
}
