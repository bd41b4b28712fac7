// A control for each parameter.

import { box, button, fill, hex, make } from "./dom";
import type { Param } from "./messages";

type Control = HTMLInputElement | HTMLSelectElement;

function makeControl({ value, choices, isColor, slider, step }: Param): Control {
  if (choices.length > 0)
    return make("select", {}, ...choices.map((choice) => make("option", { value: choice }, choice)));
  if (typeof value !== "number")
    return make("input", { type: typeof value === "boolean" ? "checkbox" : isColor ? "color" : "text" });
  const bounds = slider ? { type: "range", min: String(slider[0]), max: String(slider[1]) } : { type: "number" };
  return make("input", {
    ...bounds,
    step: String(step ?? (slider ? ((slider[1] - slider[0]) / 200).toPrecision(1) : "any")),
  });
}

/** As `-D` takes it. A colour keeps its alpha, which the browser's picker lacks. */
function written(control: Control, { value }: Param): string {
  if (control.type === "checkbox") return String((control as HTMLInputElement).checked);
  const alpha = control.type === "color" && Array.isArray(value) ? hex([255 * (value[3] ?? 1)]).slice(1, 3) : "";
  return control.value + alpha;
}

interface Row {
  element: HTMLElement;
  show(param: Param): void;
}

function makeRow(first: Param, set: (value: string | null) => void): Row {
  const [control, shown, reset] = [makeControl(first), make("output"), button("Reset", () => set(null), "pl-quiet")];
  control.addEventListener(control.type === "text" || control.type === "number" ? "change" : "input", () =>
    set(written(control, first)),
  );
  const show = ({ value, isDefault }: Param): void => {
    reset.style.visibility = isDefault ? "hidden" : "";
    shown.value = control.type === "range" ? String(Number(Number(value).toPrecision(4))) : "";
    // The engine's answer lags behind the hand.
    if (document.activeElement === control) return;
    if (typeof value === "boolean" && "checked" in control) control.checked = value;
    else
      control.value =
        control.type === "color" && Array.isArray(value) ? hex(value.map((level) => 255 * level)) : String(value);
  };
  return {
    element: box("param", make("label", { title: first.help }, make("span", {}, first.name), control), shown, reset),
    show,
  };
}

export class Params {
  readonly element = box("params");
  private rows: Row[] = [];
  private shape = "";

  constructor(private readonly set: (name: string, value: string | null) => void) {}

  show(params: Param[]): void {
    const shape = JSON.stringify(params.map((param) => ({ ...param, value: typeof param.value, isDefault: null })));
    if (shape !== this.shape) {
      this.shape = shape;
      this.rows = params.map((param) => makeRow(param, (value) => this.set(param.name, value)));
      fill(this.element, ...this.rows.map((row) => row.element));
    }
    for (const [index, param] of params.entries()) this.rows[index]?.show(param);
  }
}
