/** What the source and the listings need of CodeMirror, which draws only the lines in sight of a text of any length. */
import { standardKeymap } from "@codemirror/commands";
import { EditorSelection, EditorState, type Extension } from "@codemirror/state";
import { Decoration, drawSelection, EditorView, keymap, type ViewUpdate } from "@codemirror/view";
import { remembered } from "../../../source/remembered.js";

const MAX_MATCHES = 10_000;

/** Not editable, so that a touch brings up no keyboard, and yet with a cursor for those who have one. */
export const READ_ONLY: Extension = [
  EditorState.readOnly.of(true),
  EditorView.editable.of(false),
  keymap.of(standardKeymap),
];

export function textNamed(name: string): Extension {
  return [drawSelection(), EditorView.contentAttributes.of({ "aria-label": name, tabindex: "0" })];
}

const marks = new Map<string, Decoration>();

export function mark(className: string): Decoration {
  return remembered(marks, className, () => Decoration.mark({ class: className }));
}

/** Whether a key has moved the cursor. */
export function isCursorMove({ transactions, state }: ViewUpdate): boolean {
  const isByKey = transactions.some((each) => each.isUserEvent("select") && !each.isUserEvent("select.pointer"));
  return isByKey && state.selection.main.empty;
}

/** Scrolls a stretch of one line into sight. One that was far off comes to rest a third of the way down. */
export function reveal(view: EditorView, from: number, to: number): void {
  const { top, bottom } = view.lineBlockAt(from);
  const { scrollTop, clientHeight } = view.scrollDOM;
  const isInSight = top >= scrollTop && bottom <= scrollTop + clientHeight;
  const placement = isInSight
    ? { yMargin: Math.min(2 * view.defaultLineHeight, clientHeight / 4) }
    : { y: "start" as const, yMargin: clientHeight / 3 };
  // The head of a range is what stays in sight if not all of it fits.
  view.dispatch({ effects: EditorView.scrollIntoView(EditorSelection.range(to, from), { ...placement, xMargin: 28 }) });
}

export function searchText(view: EditorView, sought: string): (() => void)[] {
  const pattern = new RegExp(sought.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&"), "gi");
  const places: (() => void)[] = [];
  for (const { index } of view.state.doc.toString().matchAll(pattern)) {
    const go = (): void => {
      view.dispatch({ selection: { anchor: index, head: index + sought.length } });
      reveal(view, index, index + sought.length);
    };
    if (places.push(go) === MAX_MATCHES) break;
  }
  return places;
}

/** Replaces only what differs, so that the view keeps its place. */
export function replaceText(view: EditorView, text: string): void {
  const old = view.state.doc.toString();
  const most = Math.min(old.length, text.length);
  let from = 0;
  let kept = 0;
  while (from < most && old[from] === text[from]) from++;
  while (kept < most - from && old[old.length - 1 - kept] === text[text.length - 1 - kept]) kept++;
  view.dispatch({ changes: { from, to: old.length - kept, insert: text.slice(from, text.length - kept) } });
}

/** Calls back for the place under a mouse, and for a click or a tap that selects nothing. */
export function onPointer(point: (at: number) => void, pick: (at: number, event: MouseEvent) => void): Extension {
  let last = "";
  return EditorView.domEventHandlers({
    pointermove(event, view) {
      // A browser repeats the last position when the text scrolls beneath a mouse that is at rest.
      const position = `${event.clientX},${event.clientY}`;
      if (event.pointerType === "mouse" && event.buttons === 0 && position !== last) point(placeOf(event, view));
      last = position;
    },
    click(event, view) {
      if (!view.state.selection.main.empty || getSelection()?.isCollapsed === false) return;
      const at = placeOf(event, view);
      // After a tap, CodeMirror has yet to learn where the browser has put the cursor, and would put it back.
      const anchor = view.posAtCoords({ x: event.clientX, y: event.clientY }, false);
      if (event.pointerType !== "mouse") view.dispatch({ selection: { anchor } });
      pick(at, event);
    },
  });
}

/** The character under the pointer, rather than the nearest gap between two. */
function placeOf({ clientX, clientY }: MouseEvent, view: EditorView): number {
  const at = view.posAtCoords({ x: clientX, y: clientY }, false);
  const isBefore = at > view.state.doc.lineAt(at).from && clientX < (view.coordsAtPos(at)?.left ?? 0);
  return isBefore ? at - 1 : at;
}
