/** The one line in which the page tells its visitor about the connection. */
export class Banner {
  #element: HTMLElement | undefined;

  show(text: string, button?: { label: string; act(): void }): void {
    if (this.#element?.firstChild?.textContent === text) return;
    this.hide();
    const element = document.createElement("div");
    Object.assign(element, { className: "cellwire-banner", role: "alert", textContent: text });
    if (button) {
      const { label, act } = button;
      element.append(
        Object.assign(document.createElement("button"), { textContent: label, onclick: act }),
      );
    }
    this.#element = document.body.appendChild(element);
  }

  hide(): void {
    this.#element?.remove();
    this.#element = undefined;
  }
}
