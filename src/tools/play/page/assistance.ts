/** Hover and completion, which the compiler answers. */
import {
  autocompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { activateHover, type Command, EditorView, hoverTooltip, keymap, type Tooltip } from "@codemirror/view";
import { element, prose } from "../../view/page/dom.js";
import type { Description, Request, Suggestion } from "../model.js";
import type { Remote } from "./remote.js";

function renderDescription(signature: string | undefined, comment: string | undefined): HTMLElement {
  const parts = [signature ? element("pre", "", signature) : [], comment ? element("p", "", ...prose(comment)) : []];
  return element("div", "description", ...parts.flat());
}

function completionOf({ label, insertion, isKeyword, signature, comment }: Suggestion, rank: number): Completion {
  return {
    label,
    apply: insertion,
    type: isKeyword ? "keyword" : undefined,
    detail: signature,
    info: comment ? () => renderDescription(undefined, comment) : undefined,
    // The nearest names come first.
    boost: Math.max(-99, -rank / 10),
  };
}

/** `subject` gives the program as it is now, and the path of the file in the editor. */
export function assistance(compiler: Remote, subject: () => [Request, string]): Extension {
  const describe = async (offset: number): Promise<Tooltip | null> => {
    const found: Description | undefined = await compiler.ask("hover", ...subject(), offset);
    if (found === undefined) return null;
    const create = () => ({ dom: renderDescription(found.signature, found.comment) });
    return { pos: found.start, end: found.end, above: true, create };
  };
  const suggest = async (context: CompletionContext): Promise<CompletionResult | null> => {
    const name = context.matchBefore(/\w+$/);
    const isWanted = name ? !/^\d/.test(name.text) : context.matchBefore(/[^\d.]\.$/) !== null;
    if (!isWanted && !context.explicit) return null;
    const suggestions = (await compiler.ask("complete", ...subject(), context.pos)) ?? [];
    return { from: name?.from ?? context.pos, options: suggestions.map(completionOf), validFor: /^\w*$/ };
  };
  const hover = hoverTooltip((_, offset) => describe(offset), { hideOnChange: true });
  const describeAtCursor: Command = (view) => {
    activateHover(view, view.state.selection.main.head, 1, {
      until: (change) => change.docChanged || !!change.selection,
    });
    return true;
  };
  return [
    hover,
    // A finger cannot hover.
    EditorView.domEventObservers({
      click({ pointerType }, view) {
        if (pointerType === "touch") setTimeout(() => describeAtCursor(view));
      },
    }),
    keymap.of([{ key: "Mod-i", run: describeAtCursor, preventDefault: true }]),
    autocompletion({ override: [suggest], icons: false, optionClass: ({ type }) => type ?? "" }),
  ];
}
