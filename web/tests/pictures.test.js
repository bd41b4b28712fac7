// The course's and the gallery's pictures equal the native ones: within 1 of 255, but for one pixel in 1,000.

import assert from "node:assert/strict";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { Bench, BUILT, eventually, ROOT } from "./support.js";

const bench = await Bench.start();
after(() => bench.stop());

/** Runs in the page. */
async function difference(canvas, base64) {
  const native = await createImageBitmap(new Blob([Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0))]));
  const other = new OffscreenCanvas(native.width, native.height).getContext("2d");
  other.drawImage(native, 0, 0);
  const [got, want] = [canvas.getContext("2d"), other].map(
    (context) => context.getImageData(0, 0, native.width, native.height).data,
  );
  let differing = 0;
  for (let at = 0; at < want.length; at += 4)
    differing += [0, 1, 2, 3].some((channel) => Math.abs(got[at + channel] - want[at + channel]) > 1);
  return { share: (4 * differing) / want.length, png: canvas.toDataURL().split(",")[1] };
}

/** Lesson 15 starts with two surfaces that fight, which the last bit of a matrix decides. So it is compared once they do not. */
function settled(path) {
  if (!path.includes("15-depth")) return { page: `site/${path.replace(/\w+$/, "html")}`, script: path };
  const hunks = readFileSync(join(ROOT, "scripts/course/solutions/15-depth.diff"), "utf8")
    .trimEnd()
    .split(/\n\n|\n@@\n/);
  const side = (hunk, other) =>
    hunk
      .split("\n")
      .filter((line) => line[0] !== other)
      .map((line) => line.slice(1))
      .join("\n");
  const page = bench.publish({
    "a.rhai": hunks.reduce(
      (text, hunk) => text.replace(side(hunk, "+"), side(hunk, "-")),
      readFileSync(join(ROOT, path), "utf8"),
    ),
  });
  return { page, script: join(bench.folder, page, "a.rhai") };
}

for (const folder of ["scripts/course", "scripts/gallery"]) {
  for (const name of readdirSync(join(ROOT, folder)).filter((name) => /\.(rhai|frag)$/.test(name))) {
    test(`${folder}/${name}`, async () => {
      const { page, script } = settled(`${folder}/${name}`);
      const reader = await bench.visit(page);
      await eventually(
        "a picture",
        async () => (await reader.centre()) || (await reader.page.locator(".pl-error").count()),
      );
      assert.deepEqual(await reader.page.locator(".pl-error, .pl-warning").allTextContents(), []);
      const native = join(BUILT, `tmp/${name}.native.png`);
      bench.pellucid(ROOT, "render", script, "--frames", "0", "-o", native);
      const canvas = reader.page.locator(".pl-picture > canvas");
      const { share, png } = await canvas.evaluate(difference, readFileSync(native, "base64"));
      writeFileSync(native.replace(".native.", ".web."), png, "base64");

      assert.ok(share <= 0.001, `${(100 * share).toFixed(2)}% of the pixels differ from ${native}`);
    });
  }
}
