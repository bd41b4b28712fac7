"""three.js in Chromium, with a mesh for each copy."""

import base64
import io
import json
import shutil
import sys
from pathlib import Path

from PIL import Image
from playwright.sync_api import sync_playwright

from workloads import FAR, FIELD_OF_VIEW, NEAR, Draw, Point, Scene, Size, run

# `make bench` installs it into this Python's folder.
THREE = Path(sys.prefix) / "node_modules/three/build"
PREPARE = """async (json) => {
    const [{ vertices, triangles, places, colors, is_translucent }, [width, height], lens] = JSON.parse(json);
    const three = await import("/three.module.js");
    three.ColorManagement.enabled = false;
    const attribute = (rows) => new three.Float32BufferAttribute(rows.flat(), rows[0].length);
    const shape = new three.BufferGeometry().setAttribute("position", attribute(vertices)).setIndex(triangles.flat());
    const [world, materials, vertexColors] = [new three.Scene(), {}, places.length === 1];
    if (vertexColors) shape.setAttribute("color", attribute(colors));
    for (const [index, place] of places.entries()) {
        const [r, g, b, opacity] = vertexColors ? [1, 1, 1, 1] : colors[index];
        materials[colors[index]] ??= new three.MeshBasicMaterial({
            color: new three.Color(r, g, b), opacity, vertexColors, transparent: is_translucent,
        });
        world.add(new three.Mesh(shape, materials[colors[index]]).translateOnAxis(new three.Vector3(...place), 1));
    }
    const camera = new three.PerspectiveCamera(lens[0], width / height, lens[1], lens[2]);
    const renderer = new three.WebGLRenderer();
    renderer.outputColorSpace = three.LinearSRGBColorSpace;
    renderer.setSize(width, height);
    window.draw = (eye) => {
        camera.position.set(...eye);
        renderer.render(world, camera);
        return renderer.domElement.toDataURL().split(",")[1];
    };
}"""


def prepare(scene: Scene, size: Size) -> Draw:
    flags = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--host-resolver-rules=MAP * ~NOTFOUND"]
    page = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=flags).new_page()
    page.route("**/", lambda route: route.fulfill(body="", content_type="text/html"))
    page.route("**/*.js", lambda route: route.fulfill(path=THREE / Path(route.request.url).name))
    page.goto("http://127.0.0.1/")
    arguments = [vars(scene), size, [FIELD_OF_VIEW, NEAR, FAR]]
    page.evaluate(PREPARE, json.dumps(arguments, default=lambda array: array.tolist()))

    def draw(eye: Point) -> Image.Image:
        return Image.open(io.BytesIO(base64.b64decode(page.evaluate("(eye) => draw(eye)", list(eye)))))

    return draw


with sync_playwright() as playwright:
    run(prepare)
