// A lesson's text, tasks and target. The published HTML stands until the script says otherwise.

import { box, make } from "./dom";
import type { Reports } from "./messages";

/** Leaves hints open unless the text differs. */
function replace(element: HTMLElement, html: string): void {
  const next = make("template", { innerHTML: html });
  if (next.content.textContent?.trim() !== element.textContent?.trim()) element.replaceChildren(next.content);
}

export class Lesson {
  readonly text: HTMLElement;
  readonly goals: HTMLElement;
  private readonly tasks: HTMLElement;
  private met: boolean[] = [];

  constructor(published: Element) {
    this.text = published.querySelector("article") ?? make("article", { className: "pl-prose" });
    this.tasks = published.querySelector(".pl-tasks") ?? make("ol", { className: "pl-tasks" });
    const target = published.querySelector(".pl-target");
    this.goals = box(
      "goals",
      this.tasks,
      target && make("figure", { tabIndex: 0 }, target, make("figcaption", {}, "Target")),
    );
  }

  show(lesson: Reports["lesson"]): void {
    if (lesson?.text) replace(this.text, lesson.text);
    replace(this.tasks, lesson?.tasks ?? "");
    this.tick(this.met);
  }

  tick(met: boolean[]): void {
    this.met = met;
    for (const [index, item] of Array.from(this.tasks.children).entries()) {
      item.classList.toggle("pl-met", met[index] ?? false);
      item.querySelector(".pl-tick")?.setAttribute("aria-label", met[index] ? "Done" : "To do");
    }
  }
}
