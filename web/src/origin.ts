// Finds a script's files.

import type { Origin } from "./messages";

const LIST_VERSION = 1;

export function addressOf({ root }: Origin, path: string): string {
  return root + path.split("/").map(encodeURIComponent).join("/");
}

export async function fetchOk(address: string | URL): Promise<Response> {
  const response = await fetch(address);
  if (!response.ok) throw new Error(`the server answers ${response.status} for ${address}`);
  return response;
}

/** A script that is not in the site's list is the embedding page's own, and may read below its folder. */
export async function originOf(script: URL, player: URL, mustBePublished: boolean): Promise<Origin> {
  const list = await fetch(new URL("site.json", player), { cache: "no-cache" })
    .then((response): Promise<{ version: number; readable?: Record<string, number> }> => response.json())
    .catch(() => undefined);
  const from = (root: string): Origin => ({
    root,
    script: decodeURIComponent(script.pathname.slice(new URL(root).pathname.length)),
    published: null,
  });
  const site = new URL("..", player).href;
  if (
    list?.version === LIST_VERSION &&
    script.href.startsWith(site) &&
    Object.hasOwn(list.readable ?? {}, from(site).script)
  ) {
    return { ...from(site), published: list.readable ?? {} };
  }
  if (mustBePublished)
    throw new Error("the site's list of files, pellucid/site.json, is missing or does not name this script");
  return from(new URL(".", script).href);
}
