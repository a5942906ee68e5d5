// The script that makes Mayavi draw a Scene.
import type { Driver } from './driver.js';
import { frameEntry, preamble, vtkFiles } from './python.js';

const BODY = `
from mayavi import mlab
from tvtk.api import tvtk

mlab.options.offscreen = view["format"] is not None
figure = mlab.figure(size=tuple(view["size"]), bgcolor=tuple(view["paper"]), fgcolor=tuple(view["ink"]))


def colour_at(level):
    return next(band["colour"] for band in view["bands"] if level <= band["to"])


def read(name):
    reader = tvtk.DataSetReader(file_name=name)
    reader.update()
    return mlab.pipeline.add_dataset(reader.output, figure=figure) if reader.output.number_of_points else None


def surface(source, **look):
    module = mlab.pipeline.surface(source, line_width=1, **look)
    module.actor.actor.scale = view["stretch"]
    module.actor.mapper.interpolate_scalars_before_mapping = True
    module.actor.property.trait_set(lighting=not view["flat"], ambient=0.4, diffuse=0.6)
    return module


def colour(module):
    manager = module.module_manager.scalar_lut_manager
    manager.trait_set(use_default_range=False, data_range=(view["min"], view["max"]), number_of_colors=1024)
    manager.lut.table = [[round(255 * x) for x in colour_at((i + 0.5) / 1024)] + [255] for i in range(1024)]
    manager.lut.scale = "log10" if view["log"] else "linear"
    if view["legend"]:
        bar = mlab.colorbar(module, title=view["label"], orientation="vertical", nb_labels=6, label_fmt=view["numberFormat"])
        bar.scalar_bar_representation.trait_set(position=(0.88, 0.15), position2=(0.1, 0.7))


def volume(source):
    module = mlab.pipeline.volume(source)
    colours, opacities = tvtk.ColorTransferFunction(), tvtk.PiecewiseFunction()
    for i in range(33):
        colours.add_rgb_point(value_at(i / 32), *colour_at(i / 32))
        opacities.add_point(value_at(i / 32), opacity_at(value_at(i / 32)) ** 1.6)
    module.volume_property.set_color(colours)
    module.volume_property.set_scalar_opacity(opacities)
    module.volume_property.trait_set(shade=False, scalar_opacity_unit_distance=view["halfHeight"] / 5)
    return module


def draw(frame):
    mlab.clf(figure)
    modules = []
    for suffix in (".colour.vtk", ".volume.vtk", ".ink.vtk"):
        source = read(frame["stem"] + suffix) if suffix != ".volume.vtk" or view["clear"] is not None else None
        if source is not None and suffix == ".ink.vtk":
            modules.append(surface(source, color=tuple(view["ink"])))
        elif source is not None:
            modules.append(surface(source) if suffix == ".colour.vtk" else volume(source))
            colour(modules[-1])
    if view["labels"] and modules:
        x, y, z = view["axes"]
        axes = mlab.axes(modules[-1], xlabel=x, ylabel=y, zlabel=z, ranges=view["limits"], nb_labels=3)
        axes.axes.trait_set(use_data_bounds=False, font_factor=0.8)
        axes.axes.bounds = [limit * view["stretch"][i // 2] for i, limit in enumerate(view["limits"])]
    if frame["title"]:
        mlab.text(0.02, 0.93, frame["title"], width=min(0.9, 0.015 * len(frame["title"])))
    camera = figure.scene.camera
    camera.trait_set(parallel_projection=True, parallel_scale=view["halfHeight"])
    camera.trait_set(position=view["eye"], focal_point=view["focus"], view_up=view["up"])
    figure.scene.renderer.reset_camera_clipping_range()
    figure.scene.render_window.trait_set(stereo_type="red_blue", stereo_render=view["stereo"])
    figure.scene.render()


def play():
    while True:
        for frame in frames:
            draw(frame)
            yield


if view["format"]:
    for frame in frames:
        draw(frame)
        mlab.savefig(frame["stem"] + "." + view["format"], figure=figure)
else:
    draw(frames[0])
    animation = mlab.animate(delay=200)(play)() if len(frames) > 1 else None
    mlab.show()
`;

export const MAYAVI: Driver = {
  title: 'Mayavi',
  commands: (script, { format }) => [
    ['mayavi2', ...(format === undefined ? [] : ['--offscreen']), '-x', `./${script}`],
  ],
  scriptSuffix: '.py',
  wantsGrid: true,
  obstacle: ({ format }) =>
    format === undefined || ['png', 'jpg', 'bmp'].includes(format) ? undefined : `write ${format} files`,
  frame: (frame) => ({ data: vtkFiles(frame.scene), script: frameEntry(frame) }),
  script: (frames, scene, plotting) => preamble(frames, scene, plotting, 'mayavi2 -x SCRIPT') + BODY,
};
