// The panel with the language card, whose text the build takes from docs/card.md.
import { byId, coloured } from "./dom.ts";

export function setUpCard(): void {
  const card = byId("card");
  const opener = byId("show-card");
  for (const block of card.querySelectorAll("pre code")) block.replaceChildren(coloured(block.textContent, "iris"));

  function setOpen(isOpen: boolean): void {
    card.hidden = !isOpen;
    opener.ariaExpanded = String(isOpen);
    // The card covers this pane, so the keyboard should pass it by.
    byId("run-pane").inert = isOpen;
    (isOpen ? card.querySelector("article")! : opener).focus();
  }

  opener.onclick = () => setOpen(opener.ariaExpanded !== "true");
  byId("close-card").onclick = () => setOpen(false);
  card.addEventListener("keydown", ({ key }) => key === "Escape" && setOpen(false));
}
