/** A drawing that scrolls, follows a drag, and zooms by its buttons or by Ctrl and the wheel. */
import { button, element, svg } from "./dom.js";

/** Of the monospace font that style.css gives drawings. */
export const CHARACTER_WIDTH = 6.65;

const MARGIN = 14;
const ZOOM_STEP = 1.25;
const MIN_ZOOM = 0.05;
const MAX_ZOOM = 3;
/** A press that moves less than this is a click. */
const DRAG_DISTANCE = 8;

export interface Box {
  readonly x: number;
  readonly y: number;
  readonly width: number;
  readonly height: number;
}

export class Canvas {
  readonly #drawing = svg("svg", {});
  readonly body = element("div", "canvas", this.#drawing);
  readonly #buttons = [
    button("−", () => this.#zoomTo(this.#zoom / ZOOM_STEP), "Zoom out"),
    button("+", () => this.#zoomTo(this.#zoom * ZOOM_STEP), "Zoom in"),
    button("Fit", () => this.#fit()),
  ];
  /** The controls that float above the drawing. */
  readonly bar = element("div", "zoom", ...this.#buttons);
  readonly frame = element("div", "stack", this.body, this.bar);
  #zoom = 1;
  #width = 0;
  #height = 0;
  /** What to scroll to once the pane has a size. */
  #wanted: Box | undefined;

  constructor(name: string) {
    const { body } = this;
    Object.assign(body, { tabIndex: 0, role: "group", ariaLabel: name });
    new ResizeObserver(() => this.#wanted && this.reveal(this.#wanted)).observe(body);
    body.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      const { left, top } = body.getBoundingClientRect();
      this.#zoomTo(this.#zoom * ZOOM_STEP ** -Math.sign(event.deltaY), event.clientX - left, event.clientY - top);
    });
    let isDragging = false;
    // A drag that starts on text selects it. A finger scrolls by itself.
    body.addEventListener("mousedown", (event) => {
      isDragging = !(event.target as Element).closest("text");
      body.classList.toggle("dragged", isDragging);
    });
    body.addEventListener("mousemove", ({ buttons, movementX, movementY }) => {
      if (buttons === 1 && isDragging) body.scrollBy(-movementX, -movementY);
    });
    let [pressX, pressY] = [0, 0];
    body.addEventListener("pointerdown", ({ clientX, clientY }) => {
      [pressX, pressY] = [clientX, clientY];
    });
    const isDrag = ({ clientX, clientY }: MouseEvent) => Math.hypot(clientX - pressX, clientY - pressY) > DRAG_DISTANCE;
    body.addEventListener("click", (event) => isDrag(event) && event.stopPropagation(), { capture: true });
  }

  draw(shapes: readonly SVGElement[], width: number, height: number): void {
    this.#width = width + 2 * MARGIN;
    this.#height = height + 2 * MARGIN;
    this.#drawing.setAttribute("viewBox", `${-MARGIN} ${-MARGIN} ${this.#width} ${this.#height}`);
    this.#drawing.replaceChildren();
    for (const shape of shapes) this.#drawing.append(shape);
    this.#resize();
  }

  /** Scrolls the box into sight, along each axis on which it is not. */
  reveal(box: Box): void {
    const [{ body }, { x, y, width, height }] = [this, box];
    this.#wanted = body.clientHeight === 0 ? box : undefined;
    const scrolled = (start: number, length: number, scroll: number, room: number): number => {
      const from = (start + MARGIN) * this.#zoom;
      const size = Math.min(length * this.#zoom, room);
      return from >= scroll && from + size <= scroll + room ? scroll : from - (room - size) / 3;
    };
    body.scrollTo(
      scrolled(x, width, body.scrollLeft, body.clientWidth),
      scrolled(y, height, body.scrollTop, body.clientHeight),
    );
  }

  #fit(): void {
    this.#zoomTo(Math.min(1, this.body.clientWidth / this.#width, this.body.clientHeight / this.#height));
  }

  /** Keeps the point of the drawing that lies at `x` and `y` of the pane in its place. */
  #zoomTo(zoom: number, x = this.body.clientWidth / 2, y = this.body.clientHeight / 2): void {
    const { scrollLeft, scrollTop } = this.body;
    const factor = Math.min(MAX_ZOOM, Math.max(MIN_ZOOM, zoom)) / this.#zoom;
    this.#zoom *= factor;
    this.#resize();
    this.body.scrollTo((scrollLeft + x) * factor - x, (scrollTop + y) * factor - y);
  }

  #resize(): void {
    this.#drawing.setAttribute("width", String(Math.floor(this.#width * this.#zoom)));
    this.#drawing.setAttribute("height", String(Math.floor(this.#height * this.#zoom)));
  }
}
