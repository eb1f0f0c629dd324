/** The pane of the source text, with its errors and warnings below. */
import type { Colour, Linked, Problem, Range, View } from "../model.js";
import { element, span } from "./dom.js";
import { VirtualList } from "./list.js";
import { type Content, contains, type State } from "./state.js";

/** A token, a comment or the space between, cut at the ends of lines. */
interface Piece {
  readonly range: Range;
  readonly colour: Colour | undefined;
  readonly token: Linked | undefined;
}

export class Lines {
  readonly starts = [0];

  constructor(text: string) {
    for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) this.starts.push(at + 1);
  }

  /** From 0. */
  indexAt(offset: number): number {
    return this.starts.findLastIndex((start) => start <= offset);
  }
}

function piecesByLine({ text, tokens, comments }: View): Piece[][] {
  const marks: Piece[] = [
    ...tokens.map((token) => ({ range: token.range, colour: token.colour, token })),
    ...comments.map((range): Piece => ({ range, colour: "comment", token: undefined })),
  ].sort((a, b) => a.range[0] - b.range[0]);
  const lines: Piece[][] = [[]];
  let offset = 0;
  const advanceTo = (end: number, mark?: Piece): void => {
    while (offset < end) {
      const newline = text.indexOf("\n", offset);
      const stop = newline < 0 ? end : Math.min(end, newline);
      if (stop > offset) {
        lines[lines.length - 1].push({ colour: mark?.colour, token: mark?.token, range: [offset, stop] });
      }
      if (stop < end) lines.push([]);
      offset = Math.min(end, stop + 1);
    }
  };
  for (const mark of marks) {
    advanceTo(mark.range[0]);
    advanceTo(mark.range[1], mark);
  }
  advanceTo(text.length);
  return text.endsWith("\n") ? lines.slice(0, -1) : lines;
}

export function sourcePane(state: State): Content {
  const { text, problems } = state.view;
  const lines = new Lines(text);
  const pieces = piecesByLine(state.view);

  const list: VirtualList = new VirtualList((index) => {
    const item = state.focus.value?.item;
    const lit = item?.range === undefined ? [] : [item.range, ...(item.uses ?? [])];
    const number = span("gutter", String(index + 1));
    state.link(number, wholeLines[index], list);
    const row = element("div", "row", number);
    for (const { range, colour, token } of pieces[index]) {
      const piece = span(colour ?? "", text.slice(...range));
      if (lit.some((each) => contains(each, range))) piece.classList.add("lit");
      const problem = token && problems.find((each) => each.range !== undefined && touches(each.range, range));
      if (problem) piece.classList.add(`has-${problem.severity}`);
      if (token) state.link(piece, token, list);
      row.append(piece);
    }
    return row;
  });
  const wholeLines = lines.starts.map(
    (start, index): Linked => ({ range: [start, lines.starts[index + 1] ?? text.length] }),
  );
  list.count = pieces.length;
  state.focus.watch((focus) => {
    if (focus?.item.range === undefined || focus.from === list) list.draw();
    else list.reveal(lines.indexAt(focus.item.range[0]));
  });

  const notes = element("div", "problems");
  for (const problem of problems) notes.append(renderProblem(problem, state, notes));
  return { body: element("div", "stack", list.body, notes) };
}

/** A missing token is reported with an empty range, right behind the one before. */
function touches([start, end]: Range, piece: Range): boolean {
  return start === end ? piece[1] === start : start < piece[1] && piece[0] < end;
}

function renderProblem(problem: Problem, state: State, from: object): HTMLElement {
  const { severity, place, message, hints } = problem;
  const row = element("div", `problem ${severity}`, span("severity", severity), span("place", place));
  row.append(...prose(message), ...hints.map((hint) => element("div", "hint", ...prose(hint))));
  state.link(row, problem, from);
  return row;
}

/** What a message has in backticks is code. */
function prose(text: string): (Node | string)[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 0 ? part : element("code", "", part)));
}
