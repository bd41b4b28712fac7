"""pygfx, with a mesh for each copy."""

from functools import cache

import numpy as np
import pygfx
from PIL import Image
from rendercanvas.offscreen import RenderCanvas

from workloads import FAR, FIELD_OF_VIEW, NEAR, Draw, Point, Scene, Size, run


def prepare(scene: Scene, size: Size) -> Draw:
    is_alone = len(scene.places) == 1
    own = {"colors": scene.colors.astype("f4")} if is_alone else {}
    shape = pygfx.Geometry(positions=scene.vertices.astype("f4"), indices=scene.triangles.astype("i4"), **own)

    @cache
    def material(*color: float) -> pygfx.MeshBasicMaterial:
        return pygfx.MeshBasicMaterial(
            color=color,
            color_mode="vertex" if is_alone else "uniform",
            alpha_mode="blend" if scene.is_translucent else "solid",
            side="front" if scene.culls else "both",
        )

    world = pygfx.Scene().add(pygfx.Background.from_color("black"))
    for place, color in zip(scene.places, scene.colors[: len(scene.places)].tolist(), strict=True):
        mesh = pygfx.Mesh(shape, material(*color))
        mesh.local.position = place
        world.add(mesh)
    # Its angle is that of the mean of width and height.
    mean = np.tan(np.radians(FIELD_OF_VIEW / 2)) * (size[0] + size[1]) / (2 * size[1])
    camera = pygfx.PerspectiveCamera(2 * np.degrees(np.arctan(mean)), size[0] / size[1], depth_range=(NEAR, FAR))
    canvas = RenderCanvas(size=size)
    renderer = pygfx.WgpuRenderer(canvas, pixel_scale=1, ppaa="none")
    canvas.request_draw(lambda: renderer.render(world, camera))

    def draw(eye: Point) -> Image.Image:
        camera.local.position = eye
        return Image.fromarray(np.asarray(canvas.draw()))

    return draw


run(prepare)
