// The menu of examples.

import type { Example } from "./catalogue.ts";
import { byId, make, onClick } from "./dom.ts";
import type { Document } from "./protocol.ts";
import { recall } from "./storage.ts";

export function setUpMenu(examples: Example[], open: (document: Document) => void): void {
  const menu = byId("menu", HTMLDialogElement);
  const entry = ({ document, description }: Example) => {
    const button = make("button", "", make("code", "", document.name), make("span", "", description));
    button.addEventListener("click", () => {
      menu.close();
      open(document);
    });
    return button;
  };
  onClick("examples", () => {
    const document = recall("edited");
    const own = document ? [{ group: "Yours", description: "The program that you edited last.", document }] : [];
    const all = [...own, ...examples];
    const sections = [...new Set(all.map(({ group }) => group))].map((name) =>
      make("section", "", make("h3", "", name), ...all.filter(({ group }) => group === name).map(entry)),
    );
    byId("menu-entries", HTMLElement).replaceChildren(...sections);
    menu.showModal();
  });
  onClick("close-menu", () => menu.close());
  // Its children fill the dialog, so only a click on the backdrop has it as the target.
  menu.addEventListener("click", (event) => event.target === menu && menu.close());
}
