/** Builders of elements. Text only ever enters the page as text nodes and attribute values. */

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

export function button(face: string, title: string, onClick: () => void): HTMLButtonElement {
  const made = element("button", "", face);
  made.title = title;
  made.setAttribute("aria-label", title);
  made.addEventListener("click", onClick);
  return made;
}

export function checkbox(caption: string, isChecked: boolean, onChange: (isChecked: boolean) => void): HTMLElement {
  const input = element("input", "");
  input.type = "checkbox";
  input.checked = isChecked;
  input.addEventListener("change", () => onChange(input.checked));
  return element("label", "", input, caption);
}

export function select(title: string, onChange: (index: number) => void): HTMLSelectElement {
  const made = element("select", "");
  made.setAttribute("aria-label", title);
  made.addEventListener("change", () => onChange(made.selectedIndex));
  return made;
}

export function setChoices(target: HTMLSelectElement, captions: readonly string[], chosen: number): void {
  target.replaceChildren();
  for (const caption of captions) target.append(new Option(caption));
  target.selectedIndex = chosen;
}
