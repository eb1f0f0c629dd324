/** Builders of elements. Text only ever enters the page as text nodes and attribute values. */
import { effect, type Signal } from "@preact/signals-core";

type Child = Node | string;

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className !== "") made.className = className;
  for (const child of children) made.append(child);
  return made;
}

export function span(className: string, ...children: Child[]): HTMLSpanElement {
  return element("span", className, ...children);
}

export function svg<Tag extends keyof SVGElementTagNameMap>(
  tag: Tag,
  attributes: Readonly<Record<string, string | number>>,
  ...children: Child[]
): SVGElementTagNameMap[Tag] {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, String(value));
  for (const child of children) made.append(child);
  return made;
}

/** `name` is for a button whose face is no word. */
export function button(face: string, onClick: () => void, name?: string): HTMLButtonElement {
  const made = element("button", "", face);
  made.type = "button";
  if (name !== undefined) Object.assign(made, { title: name, ariaLabel: name });
  made.addEventListener("click", onClick);
  return made;
}

/** A button that stays pressed. */
export function toggle(face: string, isPressed: Signal<boolean>, name?: string): HTMLButtonElement {
  const flip = (): void => {
    isPressed.value = !isPressed.value;
  };
  const made = button(face, flip, name);
  effect(() => {
    made.ariaPressed = String(isPressed.value);
  });
  return made;
}

export function checkbox(caption: string, isChecked: Signal<boolean>): HTMLElement {
  const input = element("input", "");
  input.type = "checkbox";
  input.addEventListener("change", () => {
    isChecked.value = input.checked;
  });
  effect(() => {
    input.checked = isChecked.value;
  });
  return element("label", "", input, caption);
}

export function select(name: string, onChange: (index: number) => void): HTMLSelectElement {
  const made = element("select", "");
  made.ariaLabel = name;
  made.addEventListener("change", () => onChange(made.selectedIndex));
  return made;
}

export function setChoices(target: HTMLSelectElement, captions: readonly string[], chosen: number): void {
  const isSame = target.length === captions.length && captions.every((text, at) => target[at].textContent === text);
  if (!isSame) target.replaceChildren(...captions.map((caption) => new Option(caption)));
  target.selectedIndex = chosen;
}

/** What a sentence has in backticks is code. */
export function prose(text: string): Child[] {
  return text.split(/`([^`]+)`/).map((part, index) => (index % 2 === 0 ? part : element("code", "", part)));
}

/** What `renderPage` has put into the page. */
export function pageData(): unknown {
  return JSON.parse(document.getElementById("data")?.textContent ?? "");
}
