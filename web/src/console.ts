// What a run has to say: errors, warnings, printed text and saved files.

import { box, fill, make } from "./dom";
import type { Place, Problem, Reports } from "./messages";

const MOST_FILES = 24;

export class Console {
  readonly problems = make("div", { className: "pl-problems", role: "status" });
  private readonly printed = make("pre", { className: "pl-printed", tabIndex: 0, ariaLabel: "Printed output" });
  private readonly files = box("files");
  readonly output = box("output", this.printed, this.files);
  private shown = "";

  constructor(private readonly link: (lead: string, place: Place) => HTMLElement) {}

  showProblems(problems: Problem[]): void {
    if (JSON.stringify(problems) === this.shown) return;
    this.shown = JSON.stringify(problems);
    const entry = ({ isError, message, notes, place }: Problem): HTMLElement =>
      box(
        isError ? "error" : "warning",
        make("strong", {}, isError ? "Error " : "Warning "),
        place && this.link("", place),
        ` ${message}`,
        ...notes.map((note) => make("small", {}, note)),
      );
    fill(this.problems, ...problems.map(entry));
  }

  print(text: string): void {
    this.printed.textContent = text;
    this.printed.scrollTop = this.printed.scrollHeight;
  }

  offer({ name, file }: Reports["saved"]): void {
    this.withdraw((link, index, all) => link.download === name || index <= all.length - MOST_FILES);
    const href = URL.createObjectURL(file);
    this.files.append(
      make(
        "a",
        { href, download: name },
        /\.(png|jpe?g|webp)$/i.test(name) && make("img", { src: href, alt: "" }),
        name,
      ),
    );
  }

  withdraw(isOver: (link: HTMLAnchorElement, index: number, all: unknown[]) => boolean = () => true): void {
    for (const link of Array.from(this.files.querySelectorAll("a")).filter(isOver)) {
      URL.revokeObjectURL(link.href);
      link.remove();
    }
  }
}
