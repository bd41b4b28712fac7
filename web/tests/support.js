// Real Chromium, and a plain file server on 127.0.0.1.

import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { tmpdir } from "node:os";
import { dirname, extname, join, resolve } from "node:path";
import { chromium } from "playwright-core";

export const ROOT = resolve(import.meta.dirname, "../..");
export const BUILT = resolve(ROOT, process.env.CARGO_TARGET_DIR ?? "target");
const TYPES = { ".html": "text/html", ".js": "text/javascript", ".css": "text/css" };
/** The native program gets Chromium's own driver, because no two drivers round alike. */
const DRIVER = {
  VK_ICD_FILENAMES: process.env.SWIFTSHADER ?? "/usr/lib/chromium/vk_swiftshader_icd.json",
  WGPU_BACKEND: "vulkan",
};
const FLAGS = [
  "--enable-unsafe-webgpu",
  "--enable-features=Vulkan",
  "--use-vulkan=swiftshader",
  "--use-angle=swiftshader",
  "--use-webgpu-adapter=swiftshader",
  "--disable-quic",
  "--no-proxy-server",
  "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
];

export const flat = (color) => `setBGColor("${color}"); configure(#{ size: [64, 48] }); selectScene(ListNode());`;

/** The deadline only ends a test that has already failed. */
export async function eventually(what, holds) {
  for (
    const end = Date.now() + Number(process.env.PATIENCE ?? 90) * 1000;
    !(await holds());
    await new Promise((go) => setTimeout(go, 20))
  ) {
    if (Date.now() > end) assert.fail(`never happened: ${await (typeof what === "function" ? what() : what)}`);
  }
}

class Reader {
  constructor(page, requests) {
    Object.assign(this, { page, requests });
  }

  /** The middle pixel, once there is a live picture. */
  centre(scene = 0) {
    return this.page.evaluate((scene) => {
      const canvas = document.querySelectorAll(".pl-picture > canvas")[scene];
      return canvas && !canvas.hidden
        ? Array.from(canvas.getContext("2d").getImageData(canvas.width / 2, canvas.height / 2, 1, 1).data)
        : null;
    }, scene);
  }

  async said() {
    return (await this.page.locator(".pl-problems, .pl-notice, .pl-printed").allTextContents()).join(" ");
  }

  shows(want, scene = 0) {
    const what = async () => `${want}, but ${await this.centre(scene)}; ${await this.said()}`;
    return eventually(what, async () =>
      (await this.centre(scene))?.slice(0, 3).every((got, channel) => Math.abs(got - want[channel]) <= 1),
    );
  }

  reads(text) {
    return eventually(
      async () => `${text}; ${await this.said()}`,
      () => this.page.getByText(text).filter({ visible: true }).count(),
    );
  }

  async replace(text, scene = 0) {
    await this.page.locator(".cm-content").nth(scene).focus();
    await this.page.keyboard.press("ControlOrMeta+A");
    await this.page.keyboard.insertText(text);
  }
}

export class Bench {
  folder = mkdtempSync(join(tmpdir(), "pellucid-"));
  sites = new Map([["site", join(BUILT, "site")]]);

  static async start() {
    const bench = new Bench();
    bench.server = createServer((request, response) => {
      const [, , site, ...rest] = decodeURIComponent(new URL(request.url, "http://127.0.0.1").pathname)
        .replace(/\/$/, "/index.html")
        .split("/");
      try {
        const bytes = readFileSync(join(bench.sites.get(site), ...rest));
        response
          .writeHead(200, { "content-type": TYPES[extname(rest.at(-1))] ?? "application/octet-stream" })
          .end(bytes);
      } catch {
        response.writeHead(404).end();
      }
    });
    await new Promise((listening) => bench.server.listen(0, "127.0.0.1", listening));
    bench.base = `http://127.0.0.1:${bench.server.address().port}/some~one/`;
    const executablePath = process.env.CHROMIUM ?? execFileSync("which", ["chromium"]).toString().trim();
    bench.browser = await chromium.launch({ executablePath, args: FLAGS });
    return bench;
  }

  pellucid(cwd, ...flags) {
    return execFileSync(join(BUILT, "release/pellucid"), flags, {
      cwd,
      env: { ...process.env, ...DRIVER },
      stdio: "pipe",
    }).toString();
  }

  /** Publishes the named files, or the first. Gives the site's name. */
  publish(files, ...named) {
    const name = `site${this.sites.size}`;
    const folder = join(this.folder, name);
    for (const [path, contents] of Object.entries(files)) {
      mkdirSync(dirname(join(folder, path)), { recursive: true });
      writeFileSync(join(folder, path), contents);
    }
    this.pellucid(folder, "publish", ...(named.length > 0 ? named : [Object.keys(files)[0]]), "-o", "out");
    this.sites.set(name, join(folder, "out"));
    return `${name}/`;
  }

  /** As a new reader, with time paused. The one before is gone. */
  async visit(address, { before, ...options } = {}) {
    await this.context?.close();
    this.context = await this.browser.newContext({ reducedMotion: "reduce", ...options });
    const [page, requests] = [await this.context.newPage(), []];
    this.context.on("request", (request) => requests.push(request.url()));
    if (before) await page.addInitScript(before);
    await page.goto(new URL(address, this.base).href);
    return new Reader(page, requests);
  }

  async stop() {
    await this.browser.close();
    this.server.close();
    rmSync(this.folder, { recursive: true });
  }
}
