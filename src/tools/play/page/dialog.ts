/** A modal dialog that lives until it is closed. */
import { button, element } from "../../view/page/dom.js";

export function showDialog(title: string, fill: (close: () => void) => HTMLElement): void {
  const dialog = element("dialog", "");
  const close = (): void => dialog.close();
  dialog.ariaLabel = title;
  dialog.append(element("header", "", element("h2", "", title), button("×", close, "Close")), fill(close));
  dialog.addEventListener("close", () => dialog.remove());
  // Its children cover it, so only a press on the backdrop lands on the dialog itself.
  dialog.addEventListener("pointerdown", ({ target }) => target === dialog && close());
  document.body.append(dialog);
  dialog.showModal();
}
