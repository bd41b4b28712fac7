// Makes elements. Strings become text, never markup.

import type { Rgba } from "./messages";

export type Child = Node | string | null | undefined | false;

export function make<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  properties: Partial<HTMLElementTagNameMap[Tag]> = {},
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const element = Object.assign(document.createElement(tag), properties);
  fill(element, ...children);
  return element;
}

export function fill(element: Element, ...children: Child[]): void {
  element.replaceChildren(...children.filter((child): child is Node | string => Boolean(child)));
}

export function box(name: string, ...children: Child[]): HTMLDivElement {
  return make("div", { className: `pl-${name}` }, ...children);
}

export function button(label: string, onclick: () => void, className = ""): HTMLButtonElement {
  return make("button", { type: "button", onclick, className }, label);
}

export function hex([red, green, blue]: number[]): string {
  return `#${[red, green, blue]
    .map((byte = 0) =>
      Math.max(0, Math.min(255, Math.round(byte)))
        .toString(16)
        .padStart(2, "0"),
    )
    .join("")}`;
}

/** The left half without its alpha. */
export function swatch(color: Rgba | null): HTMLElement | null {
  if (!color) return null;
  const element = make("span", { className: "pl-swatch", title: color.join(" ") });
  element.style.setProperty("--solid", hex(color));
  element.style.setProperty("--seen", `rgb(${color.slice(0, 3).join(" ")} / ${color[3] / 255})`);
  return element;
}
