// Why a pixel has its colour: a loupe, and a card for each thing that was drawn there.

import { box, button, type Child, fill, make, swatch } from "./dom";
import type { Card, Place, Reports } from "./messages";
import type { Picture } from "./picture";

const CELLS = 7;

function table(rows: Child[][]): HTMLElement {
  return make("table", {}, ...rows.map((cells) => make("tr", {}, ...cells.map((cell) => make("td", {}, cell)))));
}

export class Probe {
  private readonly loupe = make("canvas", { className: "pl-loupe", width: CELLS, height: CELLS });
  private readonly caption = make("div");
  private readonly cards = make("div");
  readonly element: HTMLElement;

  constructor(
    private readonly picture: Picture,
    private readonly link: (lead: string, place: Place) => HTMLElement,
  ) {
    const head = box(
      "probe-head",
      this.loupe,
      this.caption,
      button("Close", () => picture.setProbe(null), "pl-quiet"),
    );
    this.element = make("section", { className: "pl-probe", ariaLabel: "The probe", hidden: true }, head, this.cards);
  }

  show(stack: Reports["probe"]): void {
    this.element.hidden = !stack;
    if (!stack) return;
    const value = make("div", {}, swatch(stack.color), make("code", {}, stack.value));
    fill(this.caption, make("strong", {}, stack.heading), value, make("small", {}, stack.how));
    const unfolded = Array.from(this.cards.children, (card) => card.querySelector("details")?.open ?? false);
    fill(this.cards, ...stack.cards.map((card, index) => this.card(card, unfolded[index] ?? false)));
    this.magnify();
  }

  magnify(): void {
    const [context, pixel] = [this.loupe.getContext("2d"), this.picture.probe];
    if (!context || !pixel) return;
    context.clearRect(0, 0, CELLS, CELLS);
    context.drawImage(this.picture.canvas, (CELLS - 1) / 2 - pixel[0], (CELLS - 1) / 2 - pixel[1]);
  }

  private card({ color, title, place, aside, isRejected, remarks, sums, link, way }: Card, open: boolean): HTMLElement {
    const rows = sums.map((row): Child[] => [
      swatch(row.color),
      row.name,
      ...row.values.map((value) => make(row.color ? "b" : "span", {}, value)),
    ]);
    return box(
      "card",
      box(
        "card-head",
        swatch(color),
        make("strong", {}, title),
        place && this.link("", place),
        make("small", { className: isRejected ? "pl-rejected" : "" }, aside),
      ),
      ...remarks.map((remark) => make("div", {}, swatch(remark.color), remark.text)),
      rows.length > 0 && box("sums", table([["", "", "R", "G", "B", "A"], ...rows])),
      link && this.link(link.words, link.place),
      way.length > 0 && make("details", { open }, make("summary", {}, "From the vertices"), table(way)),
    );
  }
}
