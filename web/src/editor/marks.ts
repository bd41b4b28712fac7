// Colours for the code, and a picker before each colour that it spells.

import { type EditorState, type Extension, type Range, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView, WidgetType } from "@codemirror/view";
import { spellColor } from "../../generated/engine";
import { hex, make } from "../dom";
import type { Rgba } from "../messages";
import type { Service } from "./service";

class Picker extends WidgetType {
  constructor(
    private readonly color: Rgba,
    private readonly service: Service,
  ) {
    super();
  }

  toDOM(view: EditorView): HTMLElement {
    const input = make("input", {
      type: "color",
      className: "pl-picker",
      value: hex(this.color),
      tabIndex: -1,
      ariaLabel: "Pick a colour",
    });
    input.oninput = () => {
      const found = this.service("colors", view.state).find(([from]) => from === view.posAtDOM(input));
      if (!found) return;
      const [from, to, color] = found;
      const insert = spellColor(view.state.sliceDoc(from, to), input.value + hex([color[3]]).slice(1, 3));
      if (insert) view.dispatch({ changes: { from, to, insert } });
    };
    return input;
  }

  /** A new element would close the browser's picker. */
  updateDOM(input: HTMLElement): boolean {
    (input as HTMLInputElement).value = hex(this.color);
    return true;
  }
}

export function shading(service: Service): Extension {
  const marks = (state: EditorState): DecorationSet => {
    const shades = service("shades", state).map(
      ([from, to, shade]): Range<Decoration> => Decoration.mark({ class: `pl-${shade}` }).range(from, to),
    );
    const pickers = service("colors", state).map(([from, , color]) =>
      Decoration.widget({ widget: new Picker(color, service), side: -1 }).range(from),
    );
    return Decoration.set([...shades, ...pickers], true);
  };
  return StateField.define<DecorationSet>({
    create: marks,
    update: (before, { docChanged, state }) => (docChanged ? marks(state) : before),
    provide: (field) => EditorView.decorations.from(field),
  });
}
