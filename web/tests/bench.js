// Prints the player's gzipped megabytes, and the milliseconds from each of 40 keystrokes to its picture. `make bench` runs it.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { Bench, eventually } from "./support.js";

const bench = await Bench.start();
const site = bench.publish({ "typed.rhai": readFileSync(process.argv[2]) });
const reader = await bench.visit(site);
const { page } = reader;
await eventually("the picture", () => reader.centre());
const files = new Set(reader.requests.map((address) => address.slice(bench.base.length + site.length) || "index.html"));
const sizes = Array.from(
  files,
  (file) => gzipSync(readFileSync(join(bench.sites.get(site.slice(0, -1)), file))).length,
);

await page.locator(".cm-content").press("End");
await page.evaluate(() => {
  window.times = [];
  const usual = CanvasRenderingContext2D.prototype.putImageData;
  addEventListener("keydown", (event) => Object.assign(window, { pressed: event.timeStamp }), true);
  CanvasRenderingContext2D.prototype.putImageData = function (...parts) {
    usual.apply(this, parts);
    requestAnimationFrame(() => window.times.push(performance.now() - window.pressed));
  };
});
for (let count = 1; count <= 40; count++) {
  await page.keyboard.press(count % 2 ? "9" : "Backspace");
  await page.waitForTimeout(300);
  await page.waitForFunction((count) => window.times.length >= count, count);
}
console.log(
  JSON.stringify({
    megabytes: sizes.reduce((sum, size) => sum + size) / 1e6,
    times: await page.evaluate(() => window.times),
  }),
);
await bench.stop();
