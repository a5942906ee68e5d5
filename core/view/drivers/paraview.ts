// The script that makes ParaView draw a Scene.
import type { Driver } from './driver.js';
import { frameEntry, preamble, vtkFiles } from './python.js';

const BODY = `
from paraview.simple import *

window = GetActiveViewOrCreate("RenderView")
window.ViewSize = view["size"]
if hasattr(window, "UseColorPaletteForBackground"):
    window.UseColorPaletteForBackground = 0
window.Background = view["paper"]
window.OrientationAxesVisibility = 0
colours = GetColorTransferFunction("value")
colours.AutomaticRescaleRangeMode = "Never"


def read(suffix, name):
    return LegacyVTKReader(registrationName=name, FileNames=[frame["stem"] + suffix for frame in frames])


def show(suffix, name, coloured):
    display = Show(read(suffix, name), window)
    display.Scale = view["stretch"]
    display.ColorArrayName = ["POINTS", "value" if coloured else ""]
    display.LookupTable = colours if coloured else None
    display.Ambient, display.Diffuse = (1, 0) if view["flat"] or not coloured else (0.5, 0.5)
    if not coloured:
        display.AmbientColor = view["ink"]
    return display


read(".vtk", "field")
display = show(".colour.vtk", "picture", True)
show(".ink.vtk", "lines", False)
if view["clear"] is not None:
    volume = show(".volume.vtk", "volume", True)
    volume.ScalarOpacityFunction = GetOpacityTransferFunction("value")
    volume.SetRepresentationType("Volume")
    volume.ScalarOpacityUnitDistance = view["halfHeight"] / 5
    values = [value_at(i / 32) for i in range(33)]
    volume.ScalarOpacityFunction.Points = [x for value in values for x in (value, opacity_at(value) ** 1.6, 0.5, 0)]
colours.RGBPoints = [
    x for band in view["bands"] for level in (band["from"], band["to"] - 2e-4) for x in [value_at(level)] + band["colour"]
]
colours.UseLogScale = int(view["log"])
colours.NumberOfTableValues = 1024
display.SetScalarBarVisibility(window, view["legend"])
bar = GetScalarBar(colours, window)
bar.Title, bar.ComponentTitle = view["label"], ""
bar.Visibility = int(view["legend"])
bar.WindowLocation, bar.Position, bar.ScalarBarLength = "Any Location", [0.86, 0.2], 0.6
bar.AutomaticLabelFormat = 0
bar.RangeLabelFormat = bar.LabelFormat = view["numberFormat"]
bar.TitleColor = bar.LabelColor = view["ink"]
grid = window.AxesGrid
grid.Visibility = int(view["labels"])
if view["flat"]:
    grid.AxesToLabel = 3
grid.DataScale = view["stretch"]
grid.XTitle, grid.YTitle, grid.ZTitle = view["axes"]
for name in ("Grid", "XTitle", "YTitle", "ZTitle", "XLabel", "YLabel", "ZLabel"):
    setattr(grid, name + "Color", view["ink"])
title = Text(registrationName="title", Text=frames[0]["title"] if len(frames) == 1 else "")
Show(title, window).Color = view["ink"]
if view["stereo"]:
    window.StereoType, window.StereoRender = "Red-Blue", 1

animation = GetAnimationScene()
animation.UpdateAnimationUsingDataTimeSteps()
Render(window)
window.InteractionMode = "2D" if view["flat"] else "3D"
window.CameraParallelProjection = 1
window.CameraPosition, window.CameraFocalPoint, window.CameraViewUp = view["eye"], view["focus"], view["up"]
window.CenterOfRotation = view["focus"]
window.CameraParallelScale = view["halfHeight"]
Render(window)
for index, frame in enumerate(frames if view["format"] else []):
    animation.AnimationTime = index
    title.Text = frame["title"]
    SaveScreenshot(frame["stem"] + "." + view["format"], window, ImageResolution=view["size"])
`;

export const PARAVIEW: Driver = {
  title: 'ParaView',
  commands: (script, { format }) =>
    format === undefined
      ? [['paraview', `--script=./${script}`]]
      : ['pvbatch', 'pvpython'].map((program) => [program, `./${script}`]),
  scriptSuffix: '.py',
  wantsGrid: true,
  obstacle: ({ format }) =>
    format === undefined || ['png', 'jpg', 'tif', 'bmp'].includes(format) ? undefined : `write ${format} files`,
  frame: (frame) => ({ data: vtkFiles(frame.scene), script: frameEntry(frame) }),
  script: (frames, scene, plotting) =>
    preamble(frames, scene, plotting, plotting.format ? 'pvbatch SCRIPT' : 'paraview --script=SCRIPT') + BODY,
};
