"""The floor: all copies in one buffer and one draw call, through ModernGL."""

import moderngl
import numpy as np
from PIL import Image

from workloads import FAR, FIELD_OF_VIEW, NEAR, Draw, Point, Scene, Size, run


def prepare(scene: Scene, size: Size) -> Draw:
    context = moderngl.create_context(standalone=True, backend="egl")  # type: ignore[arg-type]
    depth = None if scene.is_translucent else context.depth_renderbuffer(size)
    framebuffer = context.framebuffer(context.renderbuffer(size), depth)
    framebuffer.use()
    context.enable_only((context.DEPTH_TEST if depth else context.BLEND) | (context.CULL_FACE if scene.culls else 0))

    focal, count = 1 / np.tan(np.radians(FIELD_OF_VIEW / 2)), len(scene.places)
    scales = f"{focal * size[1] / size[0]}, {focal}, {(FAR + NEAR) / (NEAR - FAR)}, -1"
    qualifier = "flat" if count > 1 else "smooth"
    program = context.program(
        vertex_shader=f"""#version 330
            uniform vec3 eye; in vec3 place; in vec4 own; {qualifier} out vec4 color;
            void main() {{
                gl_Position = (place - eye).xyzz * vec4({scales}) + vec4(0, 0, {2 * FAR * NEAR / (NEAR - FAR)}, 0);
                color = own;
            }}""",
        fragment_shader=f"#version 330\n{qualifier} in vec4 color; out vec4 result; void main() {{ result = color; }}",
    )
    # The camera never turns, so one sort does for all frames. Solid things go from near to far.
    order = np.argsort(scene.places[:, 2] * (1 if scene.is_translucent else -1), kind="stable")
    places = (scene.places[order, None] + scene.vertices).reshape(-1, 3)
    colors = np.repeat(scene.colors[order], len(scene.vertices), axis=0) if count > 1 else scene.colors
    indices = np.add.outer(np.arange(count) * len(scene.vertices), scene.triangles)
    vertices = context.buffer(np.c_[places, colors].astype("f4").tobytes())
    elements = context.buffer(indices.astype("u4").tobytes())
    everything = context.vertex_array(program, [(vertices, "3f 4f", "place", "own")], elements)

    def draw(eye: Point) -> Image.Image:
        program["eye"] = eye
        framebuffer.clear()
        everything.render()
        return Image.frombuffer("RGBX", size, framebuffer.read(components=4), "raw", "RGBX", 0, -1)

    return draw


run(prepare)
