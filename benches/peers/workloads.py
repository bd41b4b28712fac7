"""What the peers draw. workloads.rhai has the same scenes."""

import sys
from collections.abc import Callable
from dataclasses import dataclass
from itertools import product
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from PIL import Image

Floats = NDArray[np.floating]
Point = tuple[float, float, float]
Size = tuple[int, int]

FIELD_OF_VIEW, NEAR, FAR = 60, 0.1, 1000


@dataclass(frozen=True)
class Scene:
    """Copies of one shape. It has a colour for each copy or, if there is only one, for each vertex."""

    vertices: Floats
    triangles: NDArray[np.integer]
    places: Floats
    colors: Floats
    distance: float
    is_translucent: bool = False
    culls: bool = False

    def eye(self, frame: int) -> Point:
        return 0.004 * self.distance * frame, 0, self.distance


def translucent_squares(places: Floats, colors: Floats, distance: float) -> Scene:
    corners = np.array([[-0.5, -0.5, 0], [0.5, -0.5, 0], [0.5, 0.5, 0], [-0.5, 0.5, 0]])
    return Scene(corners, np.array([[0, 1, 2], [0, 2, 3]]), places, colors, distance, is_translucent=True)


def squares() -> Scene:
    return translucent_squares(np.outer(range(3), [0.4, 0.2, -1]), np.c_[np.eye(3), [0.5] * 3], 4)


def glass() -> Scene:
    u, v, w = np.outer([1.41421356, 1.73205081, 2.23606798], range(10_000)) % 1
    return translucent_squares(np.c_[40 * u - 20, 24 * v - 12, -40 * w], np.c_[v, w, u, np.full_like(u, 0.3)], 25)


def boxes() -> Scene:
    corners = np.array(list(product([-0.5, 0.5], repeat=3)))
    half = np.array([[0, 1, 2], [2, 1, 3], [0, 4, 1], [1, 4, 5], [0, 2, 4], [4, 2, 6]])
    n = np.arange(27_000)
    places = np.c_[2 * (n // 900) - 29, 2 * (n // 30 % 30) - 29, -2.0 * (n % 30)]
    colors = np.outer(n % 30 / 30, [1, 0, 0, 0]) + [0, 0.6, 0.4, 1]
    return Scene(corners, np.r_[half, 7 - half[:, ::-1]], places, colors, 65, culls=True)


def terrain() -> Scene:
    row, column = np.divmod(np.arange(250_000), 500)
    x, y = column / 125 - 2, row / 125 - 2
    height = np.cos(6 * np.hypot(x, y))
    cells = np.flatnonzero((row > 0) & (column > 0))
    triangles = np.subtract.outer(cells, [0, 1, 501, 0, 501, 500]).reshape(-1, 3)
    colors = np.outer(height, [0, 0.4, 0, 0]) + [0.2, 0.5, 0.8, 1]
    return Scene(np.c_[x, y, 0.2 * height], triangles, np.zeros((1, 3)), colors, 4)


@dataclass(frozen=True)
class Workload:
    title: str
    build: Callable[[], Scene]
    frames: int
    size: Size = (1280, 720)
    saves_all: bool = False


WORKLOADS = {
    "start": Workload("Three squares, from start to PNG", squares, 1, (800, 600)),
    "boxes": Workload("27,000 boxes, 10 frames", boxes, 10),
    "glass": Workload("10,000 sorted glass squares, 10 frames", glass, 10),
    "terrain": Workload("A terrain of 250,000 vertices", terrain, 1),
    "sequence": Workload("120 PNGs", squares, 120, saves_all=True),
}

Draw = Callable[[Point], Image.Image]


def run(prepare: Callable[[Scene, Size], Draw]) -> None:
    """A peer's program, whose arguments are a workload and a folder."""
    workload, folder = WORKLOADS[sys.argv[1]], Path(sys.argv[2])
    scene = workload.build()
    draw = prepare(scene, workload.size)
    for frame in range(workload.frames):
        picture = draw(scene.eye(frame))
        if workload.saves_all or frame == workload.frames - 1:
            picture.convert("RGB").save(folder / f"{frame:03}.png")
