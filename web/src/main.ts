// player.js: defines <pellucid-scene>, whose script starts once it is in sight.

import { make } from "./dom";
import { PLAYER } from "./engine";
import { Scene } from "./scene";
import { isDone } from "./stored";

class SceneElement extends HTMLElement {
  private scene: Scene | undefined;
  private isStarted = false;
  private isOnScreen = false;
  private readonly watcher = new IntersectionObserver((entries) => {
    this.isOnScreen = entries.at(-1)?.isIntersecting ?? false;
    this.look();
  });
  private readonly look = (): void => {
    if (this.isOnScreen && !this.isStarted) {
      this.isStarted = true;
      this.scene?.start();
    }
    this.scene?.send({ kind: "sight", isInSight: this.isOnScreen && !document.hidden });
  };

  connectedCallback(): void {
    this.scene?.resume();
    this.scene ??= new Scene(this);
    this.watcher.observe(this);
    document.addEventListener("visibilitychange", this.look);
  }

  disconnectedCallback(): void {
    this.watcher.disconnect();
    document.removeEventListener("visibilitychange", this.look);
    this.scene?.stop();
  }
}

function begin(): void {
  const href = new URL("player.css", PLAYER).href;
  if (!Array.from(document.styleSheets).some((sheet) => sheet.href === href))
    document.head.append(make("link", { rel: "stylesheet", href }));
  customElements.define("pellucid-scene", SceneElement);
  for (const card of document.querySelectorAll<HTMLElement>(".pl-cards [data-scene]")) {
    card.classList.toggle("pl-done", isDone(new URL(card.dataset.scene ?? "", document.baseURI)));
  }
  // Another link to the same page does not load it again.
  if (document.querySelector("pellucid-scene[page]")) {
    addEventListener("hashchange", ({ oldURL, newURL }) => (oldURL + newURL).includes("#edits=") && location.reload());
  }
}

// An element's children must have been parsed when it takes them over.
if (document.readyState === "loading") document.addEventListener("DOMContentLoaded", begin);
else begin();
