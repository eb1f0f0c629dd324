/** The pane of a program's input and output, with a line on how the run is going. */
import { effect, signal } from "@preact/signals-core";
import { Tail, type Written } from "../../../host/browser-protocol.js";
import { SourceFile } from "../../../source/file.js";
import type { Linked, Place } from "../../view/model.js";
import { FLAG } from "../../view/page/address.js";
import { element, prose, toggle } from "../../view/page/dom.js";
import { Listing, type Word, word } from "../../view/page/listing.js";
import { Pane } from "../../view/page/pane.js";
import type { Source } from "../../view/page/source.js";
import type { State } from "../../view/page/state.js";
import type { Work } from "./work.js";

const MAX_LINES = 10_000;
const DRAW_MILLISECONDS = 60;
/** How a panic or a diagnostic begins. */
const POSITION = /^(.+?):(\d+):(\d+)(?=: )/;
// biome-ignore lint/suspicious/noControlCharactersInRegex: these are a terminal's codes, which a page cannot obey
const TERMINAL_CODES = /\x1b\[[\d;?]*[A-Za-z]|\r(?=\n)/g;

interface Line extends Linked {
  text: string;
  isError: boolean;
}

function linesOf(pieces: readonly Written[]): Line[] {
  const lines: Line[] = [];
  for (const { text, isError } of pieces) {
    const parts = text.replace(TERMINAL_CODES, "").split("\n");
    // A line has one colour, so the other stream begins a new one.
    if (parts.at(-1) === "") parts.pop();
    for (const part of parts) lines.push({ text: part, isError });
  }
  return lines;
}

export class Output {
  readonly pane = new Pane("Output");
  readonly #lines = signal<readonly Line[]>([]);
  readonly #status = element("p", "");
  readonly #notes = element("div", "notes");
  #tail = new Tail();
  #timer: number | undefined;

  constructor(
    state: State,
    private readonly source: Source,
    private readonly work: Work,
  ) {
    let isFollowing = true;
    const follow = (line: Line | undefined): boolean => {
      const place = line && this.#linkIn(line)?.place;
      if (place) this.#goTo(place);
      return true;
    };
    const listing: Listing<Line> = new Listing(
      { state, watch: (update) => void effect(update) },
      {
        name: "Output",
        items: this.#lines,
        wordsOf: (line) => this.#wordsOf(line),
        rowToShow: (lines) => (isFollowing && lines.length > 0 ? lines.length - 1 : undefined),
        onChoose: (line, _, clicked) => !clicked?.matches(".place") || follow(line),
        keys: [{ key: "Enter", run: () => follow(this.#lines.peek()[listing.cursor]) }],
      },
    );
    // New output is followed unless the user has gone back to read.
    const { scrollDOM } = listing.view;
    let lastTop = 0;
    scrollDOM.addEventListener("scroll", () => {
      const { scrollTop, clientHeight, scrollHeight } = scrollDOM;
      isFollowing =
        scrollTop + clientHeight > scrollHeight - 2 * listing.view.defaultLineHeight ||
        (isFollowing && scrollTop >= lastTop);
      lastTop = scrollTop;
    });

    const footer = element("div", "status", this.#status, this.#notes);
    footer.role = "status";
    const { form, opener } = this.#inputForm(state);
    const { body, search } = listing.content;
    this.pane.fill({
      body: element("div", "stack", element("div", "console", form, body), footer),
      tools: [opener],
      search,
    });
    this.reset();
  }

  reset(status = "Run compiles to WebAssembly, and runs that here."): void {
    this.#tail = new Tail();
    this.#notes.replaceChildren();
    this.#draw();
    this.setStatus(status);
  }

  setStatus(status: string): void {
    this.#status.replaceChildren(status);
  }

  note(text: string): void {
    const note = element("p", "", ...prose(text));
    if (![...this.#notes.children].some((other) => other.isEqualNode(note))) this.#notes.append(note);
  }

  write(pieces: readonly Written[], isCut = false): void {
    this.#tail.isCut ||= isCut;
    for (const piece of pieces) this.#tail.add(piece);
    this.#timer ??= setTimeout(() => this.#draw(), this.#lines.peek().length === 0 ? 0 : DRAW_MILLISECONDS);
  }

  /** Says how the run ended, or if it was by a panic, where. Gives the panic's message. */
  finish(status: string, mayHavePanicked = false): string | undefined {
    this.#draw();
    this.setStatus(status);
    const panic = this.#lines
      .peek()
      .findLast(({ isError, text }) => mayHavePanicked && isError && /(^|: )panic: /.test(text));
    const link = panic && this.#linkIn(panic);
    if (link) {
      const anchor = element("a", "place", link.text);
      anchor.href = location.hash || "#";
      anchor.addEventListener("click", (event) => {
        event.preventDefault();
        this.#goTo(link.place);
      });
      this.#status.replaceChildren("The program panicked at ", anchor, ".");
    }
    return panic?.text;
  }

  #draw(): void {
    clearTimeout(this.#timer);
    this.#timer = undefined;
    const lines = linesOf(this.#tail.trim().pieces);
    if (this.#tail.isCut || lines.length > MAX_LINES) this.note("There is too much output, so only its end is kept.");
    this.#lines.value = lines.slice(-MAX_LINES);
  }

  #goTo(place: Place): void {
    this.source.goTo(place);
    this.source.view.focus();
  }

  /** A panic names a file by its path below the folder where imports are sought. */
  #linkIn({ text, isError }: Line): { text: string; place: Place } | undefined {
    const match = isError ? POSITION.exec(text.slice(0, 500)) : null;
    if (match === null) return undefined;
    const { files } = this.work.program.peek();
    const file = files.find(({ path }) => path === match[1]) ?? files.find(({ path }) => path.endsWith(`/${match[1]}`));
    if (file === undefined) return undefined;
    const lineStart = new SourceFile(file.path, file.text).lineStarts[Number(match[2]) - 1] ?? file.text.length;
    // Columns count code points.
    const column = Number(match[3]) - 1;
    const start = lineStart + [...file.text.slice(lineStart, lineStart + 2 * column)].slice(0, column).join("").length;
    return { text: match[0], place: { path: file.path, start, end: start } };
  }

  #wordsOf(line: Line): Word[] {
    const link = this.#linkIn(line)?.text ?? "";
    return [word("place", link), word(line.isError ? "stderr" : "", line.text.slice(link.length))];
  }

  #inputForm(state: State): { form: HTMLElement; opener: HTMLElement } {
    const { work } = this;
    const [input, args] = [element("textarea", ""), element("input", "")];
    Object.assign(input, { ariaLabel: "Standard input", placeholder: "Standard input", spellcheck: false });
    Object.assign(args, { ariaLabel: "Arguments", placeholder: "Arguments", spellcheck: false, autocapitalize: "off" });
    const form = element("div", "inputs", input, args);
    const isOpen = state.address.setting("input", false, FLAG);
    const show = (): void => {
      const program = work.program.value;
      if (input.value !== program.input) input.value = program.input;
      if (args.value !== program.args) args.value = program.args;
    };
    form.addEventListener("input", () => work.change({ input: input.value, args: args.value }) || show());
    effect(show);
    effect(() => {
      void work.openings.value;
      const program = work.program.peek();
      if (program.input !== "" || program.args !== "") isOpen.value = true;
    });
    effect(() => {
      form.hidden = !isOpen.value;
    });
    return { form, opener: toggle("Input", isOpen) };
  }
}
