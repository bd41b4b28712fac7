"""VTK, with an actor for each copy."""

import os

import numpy as np
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401
from PIL import Image
from vtkmodules import vtkRenderingCore as core
from vtkmodules.util import numpy_support
from vtkmodules.vtkCommonCore import vtkPoints, vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkPolyData

from workloads import FAR, FIELD_OF_VIEW, NEAR, Draw, Point, Scene, Size, run


def mapper_of(scene: Scene) -> core.vtkPolyDataMapper:
    points, cells = vtkPoints(), vtkCellArray()
    points.SetData(numpy_support.numpy_to_vtk(scene.vertices, deep=True))
    cells.SetData(3, numpy_support.numpy_to_vtkIdTypeArray(scene.triangles.ravel(), deep=True))
    shape, mapper = vtkPolyData(), core.vtkPolyDataMapper()
    shape.SetPoints(points)
    shape.SetPolys(cells)
    if len(scene.places) == 1:
        shape.GetPointData().SetScalars(numpy_support.numpy_to_vtk(np.uint8(255 * scene.colors[:, :3]), deep=True))
    mapper.SetInputData(shape)
    return mapper


def prepare(scene: Scene, size: Size) -> Draw:
    os.environ["VTK_DEFAULT_OPENGL_WINDOW"] = "vtkEGLRenderWindow"
    renderer, window, mapper = core.vtkRenderer(), core.vtkRenderWindow(), mapper_of(scene)
    for place, color in zip(scene.places.tolist(), scene.colors[: len(scene.places)].tolist(), strict=True):
        actor = core.vtkActor()
        actor.SetMapper(mapper)
        actor.SetPosition(place)
        surface = actor.GetProperty()
        surface.SetLighting(False)
        surface.SetColor(color[:3])
        surface.SetOpacity(color[3])
        surface.SetBackfaceCulling(scene.culls)
        renderer.AddActor(actor)
    window.SetOffScreenRendering(True)
    window.SetMultiSamples(0)
    window.SetSize(*size)
    window.AddRenderer(renderer)
    camera, pixels = renderer.GetActiveCamera(), vtkUnsignedCharArray()
    camera.SetViewAngle(FIELD_OF_VIEW)
    camera.SetClippingRange(NEAR, FAR)

    def draw(eye: Point) -> Image.Image:
        camera.SetPosition(*eye)
        camera.SetFocalPoint(eye[0], eye[1], 0)
        window.Render()
        window.GetPixelData(0, 0, size[0] - 1, size[1] - 1, 1, pixels, 0)
        return Image.frombytes("RGB", size, numpy_support.vtk_to_numpy(pixels).tobytes(), "raw", "RGB", 0, -1)

    return draw


run(prepare)
