// Questions to the language service, which src/web/language.rs answers.

import type { EditorState } from "@codemirror/state";
import { ask } from "../../generated/engine";
import type { Pair, Rgba, Texts } from "../messages";

export interface Entry {
  name: string;
  spelling: string;
  doc: string;
  parameters: string[];
}

interface Answers {
  shades: [number, number, string][];
  colors: [number, number, Rgba][];
  completions: { range: Pair; entries: Entry[] };
  meanings: { range: Pair; entries: Entry[] } | null;
  signatures: { argument: number; entries: Entry[] } | null;
  definition: { path: string; from: number } | null;
}

export type Service = <About extends keyof Answers>(about: About, state: EditorState, place?: number) => Answers[About];

export function serviceFor(path: string, others: () => Texts): Service {
  return (about, state, place) =>
    JSON.parse(
      ask(
        JSON.stringify({
          about,
          path,
          place,
          text: state.doc.toString().toWellFormed(),
          others: place === undefined ? {} : others(),
        }),
      ),
    );
}
