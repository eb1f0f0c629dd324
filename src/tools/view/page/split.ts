/** Elements side by side, or one above another, with a divider between each two that can be moved. */
import type { Signal } from "@preact/signals-core";
import { type Codec, numbersIn } from "./address.js";
import { element } from "./dom.js";

/** By the name of a split, the shares of its parts in thousandths. */
export type Sizes = Readonly<Record<string, readonly number[]>>;

export const SIZES: Codec<Sizes> = {
  read: (text) =>
    Object.fromEntries(Array.from(text.matchAll(/(\w+):([\d-]+)/g), (part) => [part[1], numbersIn(part[2])])),
  write: (sizes) =>
    Object.entries(sizes)
      .map(([name, shares]) => `${name}:${shares.join("-")}`)
      .join(),
};

const WHOLE = 1000;
const LEAST = 80;
const KEY_STEP = 30;

export interface Split {
  readonly name: string;
  readonly direction: "row" | "column";
  readonly parts: readonly HTMLElement[];
  /** The default is equal shares. */
  readonly usual?: readonly number[];
}

/** `onResize` is called when a divider has come to rest. */
export function split(
  { name, direction, parts, usual }: Split,
  sizes: Signal<Sizes>,
  onResize: () => void,
): HTMLElement {
  if (parts.length === 1) {
    parts[0].style.flexGrow = "1";
    return element("div", `split ${direction}`, parts[0]);
  }
  const kept = sizes.peek()[name];
  const isFit = kept?.length === parts.length && kept.every((share) => share >= LEAST);
  const shares = [...(isFit ? kept : (usual ?? parts.map(() => Math.round(WHOLE / parts.length))))];
  const dividers = parts.slice(1).map(() => element("div", "divider"));
  const container = element(
    "div",
    `split ${direction}`,
    ...parts.flatMap((part, at) => [part, dividers[at] ?? []].flat()),
  );
  const apply = (): void => {
    for (const [at, part] of parts.entries()) part.style.flexGrow = String(shares[at]);
    for (const [at, divider] of dividers.entries())
      divider.ariaValueNow = String(Math.round((100 * shares[at]) / WHOLE));
  };
  const resize = (at: number, share: number): void => {
    const pair = shares[at] + shares[at + 1];
    shares[at] = Math.round(Math.max(LEAST, Math.min(pair - LEAST, share)));
    shares[at + 1] = pair - shares[at];
    apply();
  };
  const settle = (): void => {
    sizes.value = { ...sizes.peek(), [name]: [...shares] };
    onResize();
  };

  const isRow = direction === "row";
  for (const [at, divider] of dividers.entries()) {
    const ariaOrientation = isRow ? "vertical" : "horizontal";
    Object.assign(divider, { role: "separator", tabIndex: 0, ariaOrientation, ariaLabel: "Resize the panes" });
    const along = ({ clientX, clientY }: PointerEvent): number =>
      WHOLE * (isRow ? clientX / container.clientWidth : clientY / container.clientHeight);
    let offset = 0;
    divider.addEventListener("pointerdown", (event) => {
      divider.setPointerCapture(event.pointerId);
      offset = shares[at] - along(event);
    });
    divider.addEventListener("pointermove", (event) => {
      if (divider.hasPointerCapture(event.pointerId)) resize(at, offset + along(event));
    });
    divider.addEventListener("lostpointercapture", settle);
    divider.addEventListener("keydown", (event) => {
      const by = (isRow ? ["ArrowLeft", "ArrowRight"] : ["ArrowUp", "ArrowDown"]).indexOf(event.key);
      if (by < 0) return;
      event.preventDefault();
      resize(at, shares[at] + (by === 0 ? -KEY_STEP : KEY_STEP));
      settle();
    });
  }
  apply();
  return container;
}
