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

for (const folder of ["scripts/course", "scripts/gallery"]) {
  for (const name of readdirSync(join(ROOT, folder)).filter((name) => /\.(rhai|frag)$/.test(name))) {
    test(`${folder}/${name}`, async () => {
      const reader = await bench.visit(`site/${folder}/${name.replace(/\w+$/, "html")}`);
      await eventually(
        "a picture",
        async () => (await reader.centre()) || (await reader.page.locator(".pl-error").count()),
      );
      assert.deepEqual(await reader.page.locator(".pl-error, .pl-warning").allTextContents(), []);
      const native = join(BUILT, `tmp/${name}.native.png`);
      bench.pellucid(ROOT, "render", `${folder}/${name}`, "--frames", "0", "-o", native);
      const canvas = reader.page.locator(".pl-picture > canvas");
      const { share, png } = await canvas.evaluate(difference, readFileSync(native, "base64"));
      writeFileSync(native.replace(".native.", ".web."), png, "base64");

      assert.ok(share <= 0.001, `${(100 * share).toFixed(2)}% of the pixels differ from ${native}`);
    });
  }
}
