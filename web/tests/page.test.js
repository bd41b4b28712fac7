// A published page, as its readers use and misuse it.

import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { after, test } from "node:test";
import { deflateRawSync } from "node:zlib";
import { Bench, eventually, flat } from "./support.js";

const bench = await Bench.start();
after(() => bench.stop());

const [RED, GREEN, BLUE] = [
  [255, 0, 0],
  [0, 255, 0],
  [0, 0, 255],
];
const PLAIN = bench.publish({ "a.rhai": flat("red") });

async function open(address = PLAIN, options = {}) {
  const reader = await bench.visit(address, options);
  await eventually(
    () => reader.said(),
    () => reader.centre(),
  );
  return reader;
}

test("a lesson is solved by typing, with the keyboard alone, and that outlasts a reload", async () => {
  const reader = await open("site/scripts/course/01-first-quad.html");
  const { page } = reader;
  while (!(await page.locator(".cm-content:focus").count())) await page.keyboard.press("Tab");
  for (const key of Array(3).fill("ArrowDown")) await page.keyboard.press(key);
  await page.keyboard.press("End");
  await page.keyboard.type(" mb.color(Color4f(1, 1, 0));");
  for (const key of Array(5).fill("ArrowDown")) await page.keyboard.press(key);
  await page.keyboard.press("End");
  await page.keyboard.type(" mb.addTri");
  await page.getByRole("option", { name: "addTriangle" }).waitFor();
  await page.waitForTimeout(200);
  await page.keyboard.press("Tab");
  await page.keyboard.type("(0, 2, 3);");
  const isDone = async () => (await page.getByRole("img", { name: "Done" }).count()) === 2;
  await eventually(() => reader.said(), isDone);
  await page.reload();
  await eventually("both ticks again", isDone);
  await page.getByRole("link", { name: "Pellucid" }).click();
  await page.locator("h1").waitFor();
  assert.deepEqual(
    reader.requests.filter((address) => !address.startsWith(bench.base)),
    [],
  );
});

test("tasks of a later frame are judged, with the lesson's input", async () => {
  const lesson = (level) => `${flat("red")} onKey(|key| setBGColor(0, ${level}, 0));
    lesson("Later", "", #{ input: [#{ frame: 2, type: "key", key: "a", down: true }] }); task("Go green.", |image| image.matches(5, 5, "lime"), #{ frame: 4 });`;
  const reader = await open(bench.publish({ "a.rhai": lesson(0) }));
  await reader.replace(lesson(1));
  await reader.page.getByRole("img", { name: "Done" }).waitFor();
  await reader.shows(RED);
});

test("an error stands on its line, and the last good picture stays", async () => {
  const reader = await open();
  await reader.replace(`// 😀 é\n${flat("lime")}\n/* 😀 */ setBGColr(0, 0, 1);`);
  await reader.reads("line 3");
  await reader.reads("setBGColor`");
  assert.equal(await reader.page.locator(".cm-lintRange-error").textContent(), "setBGColr");
  await reader.shows(RED);
  await reader.page.getByRole("button", { name: "Reset", exact: true }).click();
  await eventually("no error", async () => (await reader.page.locator(".pl-error").count()) === 0);
});

test("the page recovers from loops, from hunger for memory and from deep recursion", async () => {
  const reader = await open();
  for (const [script, said] of [
    ["loop {}", null],
    ['loop { print("again"); }', null],
    [`${flat("red")} loop { render(); }`, null],
    ["let all = []; loop { let more = blob(50000000, 1); all.push(more); }", "memory limit"],
    ['let text = "x"; loop { text += text; }', "memory limit"],
    ["fn down(n) { 1 + down(n + 1) } down(0);", /stack|call-depth/],
    ["let nest = []; for i in 0..3000000 { nest = [take(nest)]; }", /stack|memory/],
  ]) {
    await reader.replace(script);
    await (said ? reader.reads(said) : reader.page.waitForTimeout(500));
    for (const [name, color] of [
      ["lime", GREEN],
      ["blue", BLUE],
    ]) {
      await reader.replace(flat(name));
      await reader.shows(color);
    }
  }
});

test("a lost device is replaced", async () => {
  const reader = await open();
  await reader.page.workers()[0].evaluate(() => {
    const usual = GPUDevice.prototype.createCommandEncoder;
    GPUDevice.prototype.createCommandEncoder = function (...options) {
      GPUDevice.prototype.createCommandEncoder = usual;
      this.destroy();
      return usual.apply(this, options);
    };
  });
  await reader.replace(flat("lime"));
  await reader.shows(GREEN);
  await reader.reads("the device was lost");
});

test("markup stays text", async () => {
  const markup = (where) => `<img src=x onerror=window.harmed=1>${where}`;
  const script = `${flat("red")} print("${markup("printed")}"); param("<i>param", 1);
    lesson("</title>${markup("title")}", "${markup("text")} [link](javascript:window.harmed=1) ![](http://127.0.0.2/a.png)");
    task("${markup("task")}", |image| true, #{ hint: "<script>window.harmed=1</script>" });`;
  const reader = await open(bench.publish({ '"><i>#%.rhai': script }));
  for (const where of ["printed", "title", "text", "task"]) await reader.reads(markup(where));
  await reader.reads("<i>param");
  assert.equal(await reader.page.title(), `</title>${markup("title")}`);
  await reader.replace(script.replaceAll(">text", ">new text"));
  await reader.reads(markup("new text"));
  await reader.replace(`throw "${markup("thrown")}";`);
  await eventually("the error", async () => (await reader.said()).includes(markup("thrown")));
  assert.equal(await reader.page.locator("main :is(img[src], i, script, [href^=javascript])").count(), 0);
  assert.equal(await reader.page.evaluate(() => window.harmed), undefined);
});

test("a link holds the text, waits for a click, and reads only what was published", async () => {
  const site = bench.publish({ "a.rhai": flat("red") });
  writeFileSync(join(bench.sites.get(site.slice(0, -1)), "secret.rhai"), "export const A = 1;");
  const sender = await open(site);
  await sender.replace(
    `print("<b>ran</b>"); ${flat("red")} if param("green", false) { setBGColor("lime"); } onFrame(|frame| if frame.index > 0 { import "secret" as s; print(s::A); });`,
  );
  await sender.page.getByLabel("green").check();
  const [download] = await Promise.all([
    sender.page.waitForEvent("download"),
    sender.page.getByRole("button", { name: "Download" }).click(),
  ]);
  assert.ok(
    download.suggestedFilename() === "a.rhai" && readFileSync(await download.path(), "utf8").includes("<b>ran</b>"),
  );
  await sender.page.getByRole("button", { name: "Share" }).click();
  const link = await sender.page.getByLabel("The link").inputValue();
  const reader = await bench.visit(link);
  await reader.reads("This text came with the link");
  await reader.page.locator(".cm-content").pressSequentially(" ");
  assert.equal(reader.page.workers().length, 0);
  await reader.page.getByRole("button", { name: "Run it" }).click();
  await reader.shows(GREEN);
  await reader.page.getByRole("button", { name: "Play" }).click();
  await reader.reads("no such file was published");
  assert.ok(!reader.requests.some((address) => address.includes("secret")));
  // Only the fragment differs, so it is the page that loads itself again.
  await Promise.all([reader.page.waitForEvent("load"), reader.page.goto(link.slice(0, -12))]);
  await reader.reads("cut short");
  await reader.shows(RED);
});

test("stored edits and links of version 1 open, and damaged ones cost nothing else", async () => {
  const reader = await open();
  const key = `pellucid:edits:${new URL(`${PLAIN}a.rhai`, bench.base).pathname}`;
  const first = JSON.stringify({ version: 1, edits: { "a.rhai": flat("blue") } });
  for (const [stored, color] of [
    [first, BLUE],
    ['{"version":1,"ed', RED],
  ]) {
    await reader.page.evaluate(([key, stored]) => localStorage.setItem(key, stored), [key, stored]);
    await reader.page.reload();
    await reader.shows(color);
  }
  await reader.reads("could not be read");
  const linked = await bench.visit(`${PLAIN}#edits=${deflateRawSync(first).toString("base64url")}`);
  await linked.page.getByRole("button", { name: "Run it" }).click();
  await linked.shows(BLUE);
});

test("without WebGPU the page shows the published picture, and says why", async () => {
  const reader = await bench.visit("site/scripts/course/04-blend-equation.html", {
    before: () => delete Navigator.prototype.gpu,
  });
  await reader.reads("does not have WebGPU");
  await reader.reads("Let the wall show through the glass.");
  await reader.reads("ListNode");
  await eventually("the picture", () =>
    reader.page.locator(".pl-still").evaluate((image) => image.checkVisibility() && image.naturalWidth === 400),
  );
});

test("imports, parameters, time, input, render() and the probe work together", async () => {
  const script = `import "lib/tone" as tone; ${flat("blue")} getDefaultLight().deactivate(); setActiveCamera(CameraNodeOrtho().moveRel([0, 0, 5]));
    let pane = GeometryNode(createRectangle(2, 2)).setName("pane").setColor(tone::TONE).setOpacity(param("alpha", 0.4, #{ min: 0, max: 1 }));
    selectScene(ListNode().addState(TransparencyRenderer("exact")).addChild(pane));
    let own = render(); print(\`middle \${own.getPixel(32, 24).r}\`); own.save("own.png");
    onKey(|key| if key.key == "left" { pane.deactivate(); });`;
  const reader = await open(bench.publish({ "a.rhai": script, "lib/tone.rhai": 'export const TONE = "red";' }));
  const { page } = reader;
  await reader.shows([102, 0, 153]);
  await reader.reads("middle 102");
  await page.getByRole("link", { name: "own.png" }).waitFor();
  await page.locator(".pl-picture > canvas").press("Enter");
  await reader.reads("1. pane");
  assert.deepEqual(await page.locator(".pl-sums tr:last-child b").allTextContents(), [
    "0.400",
    "0.000",
    "0.600",
    "1.000",
  ]);
  await page.getByLabel("View").selectOption("normal");
  await reader.shows([128, 128, 255]);
  await page.getByLabel("View").selectOption("View");
  await page.getByLabel("alpha").fill("1");
  await reader.shows(RED);
  await page.getByRole("button", { name: "tone.rhai" }).click();
  await reader.replace('export const TONE = "lime";');
  await reader.shows(GREEN);
  await page.getByRole("button", { name: "Play" }).click();
  await page.locator(".pl-picture > canvas").press("ArrowLeft");
  await reader.shows(BLUE);
  await page.getByLabel("Frame").fill("0");
  await reader.shows(GREEN);
});

test("examples in Markdown, a shader and an embedded scene are live", async () => {
  const files = {
    "page.md": `# Two\n\n\`\`\`rhai\n${flat("red")}\n\`\`\`\n\n\`\`\`rhai\nprint(6 * 7);\n\`\`\`\n\n[The shader](s.frag)`,
    "s.frag": "void mainImage(out vec4 color, vec2 at) { color = vec4(0, 0, 1, 1); }",
  };
  const site = bench.publish(files, "page.md", "s.frag");
  const reader = await open(site, { viewport: { width: 390, height: 844 } });
  await reader.replace(flat("lime"));
  await reader.shows(GREEN);
  await reader.reads("42");
  assert.equal(await reader.page.locator(".pl-error").count(), 0);
  await reader.page.getByRole("link", { name: "The shader" }).click();
  await reader.shows(BLUE);
  assert.equal(await reader.page.evaluate(() => document.documentElement.scrollWidth), 390);

  const folder = bench.sites.get(site.slice(0, -1));
  writeFileSync(
    join(folder, "own.html"),
    '<!doctype html><script src="pellucid/player.js"></script><pellucid-scene src="own.rhai" editable></pellucid-scene>',
  );
  writeFileSync(join(folder, "own.rhai"), Buffer.from(`\ufeff${flat("red")}\r\n`, "utf16le"));
  const guest = await open(`${site}own.html`);
  await guest.shows(RED);
  await guest.replace(flat("blue"));
  await guest.shows(BLUE);
});
