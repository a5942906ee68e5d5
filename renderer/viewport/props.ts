// Turns the layers and the volume of a Scene into objects of vtk.js.
import vtkDataArray from '@kitware/vtk.js/Common/Core/DataArray';
import vtkImageData from '@kitware/vtk.js/Common/DataModel/ImageData';
import vtkPiecewiseFunction from '@kitware/vtk.js/Common/DataModel/PiecewiseFunction';
import vtkPolyData from '@kitware/vtk.js/Common/DataModel/PolyData';
import vtkActor from '@kitware/vtk.js/Rendering/Core/Actor';
import vtkColorTransferFunction from '@kitware/vtk.js/Rendering/Core/ColorTransferFunction';
import vtkMapper from '@kitware/vtk.js/Rendering/Core/Mapper';
import vtkTexture from '@kitware/vtk.js/Rendering/Core/Texture';
import vtkVolume from '@kitware/vtk.js/Rendering/Core/Volume';
import vtkVolumeMapper from '@kitware/vtk.js/Rendering/Core/VolumeMapper';
import { extentOf } from '../../core/view/geometry/vectors.js';
import { bandOf, LEVEL_SLACK, type Lines, type Surface } from '../../core/view/layers/layer.js';
import type { ColourScale, Volume } from '../../core/view/scene/scene.js';
import { LIGHT, volumeOpacity } from '../../core/view/scene/theme.js';

interface Deletable {
  delete(): void;
}

/** Something on the stage, with every vtk.js object that was made for it. */
export interface Prop<T> {
  readonly prop: T;
  readonly owned: readonly Deletable[];
  readonly texture?: vtkTexture;
}

/** The widest texture that WebGL 2 promises. */
const TEXELS = 2048;

/** Levels are interpolated and then looked up, so bands have sharp edges and no colours are blended. */
function bandTexture(scale: ColourScale): Prop<vtkTexture> {
  // With a whole number of texels per band, even bands end exactly at their stops.
  const bands = scale.colours.length;
  const width = bands * Math.floor(TEXELS / bands);
  const texels = new Uint8Array(4 * width).fill(255);
  for (let i = 0; i < width; i++) texels.set(scale.colours[bandOf(scale, (i + 0.5) / width)], 4 * i);
  const image = vtkImageData.newInstance();
  image.setDimensions(width, 1, 1);
  image.getPointData().setScalars(vtkDataArray.newInstance({ values: texels, numberOfComponents: 4 }));
  const texture = vtkTexture.newInstance({ interpolate: false, edgeClamp: true });
  texture.setInputData(image);
  // The typings forget that a texture is a vtk.js object like any other.
  return { prop: texture, owned: [texture as vtkTexture & Deletable, image] };
}

/** vtk.js wants each cell's size before its vertices. */
function counted(width: number, ...lists: Uint32Array[]): Uint32Array {
  const cells = new Uint32Array((lists.reduce((sum, { length }) => sum + length, 0) / width) * (width + 1));
  let to = 0;
  for (const indices of lists) {
    for (let from = 0; from < indices.length; ) {
      cells[to++] = width;
      for (let i = 0; i < width; i++) cells[to++] = indices[from++];
    }
  }
  return cells;
}

export function layerProp(layer: Surface | Lines, scale: ColourScale | undefined, lit: boolean): Prop<vtkActor> {
  const data = vtkPolyData.newInstance();
  const mapper = vtkMapper.newInstance({ scalarVisibility: false });
  const actor = vtkActor.newInstance();
  const owned: Deletable[] = [actor, mapper, data];
  data.getPoints().setData(layer.positions, 3);
  if ('segments' in layer) data.getLines().setData(counted(2, layer.segments));
  else {
    data.getPolys().setData(counted(3, layer.seams, layer.triangles));
    if (layer.normals)
      data
        .getPointData()
        .setNormals(vtkDataArray.newInstance({ name: 'normals', values: layer.normals, numberOfComponents: 3 }));
  }
  if (layer.paint === undefined && layer.levels !== undefined && scale !== undefined) {
    const values = new Float32Array(2 * layer.levels.length);
    for (let i = 0; i < layer.levels.length; i++) values[2 * i] = layer.levels[i] + LEVEL_SLACK;
    data.getPointData().setTCoords(vtkDataArray.newInstance({ name: 'levels', values, numberOfComponents: 2 }));
    const texture = bandTexture(scale);
    actor.addTexture(texture.prop);
    owned.push(...texture.owned);
  }
  mapper.setInputData(data);
  actor.setMapper(mapper);
  // Translucent lines are simply blended in their turn, which is right because they come after all surfaces.
  actor.setForceOpaque(true);
  actor
    .getProperty()
    .set(lit ? { ambient: LIGHT.ambient, diffuse: LIGHT.diffuse } : { ambient: 1, diffuse: 0, lighting: false });
  return { prop: actor, owned, texture: actor.getTextures()[0] };
}

export function volumeProp(volume: Volume, scale: ColourScale): Prop<vtkVolume> {
  const { counts, box, samples } = volume;
  const extent = extentOf(box);
  const image = vtkImageData.newInstance();
  image.setDimensions(...counts);
  image.setOrigin([...box.min]);
  image.setSpacing(extent.map((length, axis) => length / (counts[axis] - 1)));
  image.getPointData().setScalars(vtkDataArray.newInstance({ name: 'levels', values: samples }));
  const colours = vtkColorTransferFunction.newInstance();
  const opacities = vtkPiecewiseFunction.newInstance();
  for (let sample = 0; sample < 256; sample++) {
    const [red, green, blue] = scale.colours[bandOf(scale, sample / 255)];
    colours.addRGBPoint(sample, red / 255, green / 255, blue / 255);
    opacities.addPoint(sample, volumeOpacity(volume, sample));
  }
  const step = Math.max(...extent) / Math.max(...counts);
  const mapper = vtkVolumeMapper.newInstance({ sampleDistance: step, autoAdjustSampleDistances: false });
  mapper.setInputData(image);
  const prop = vtkVolume.newInstance();
  prop.setMapper(mapper);
  prop.getProperty().setRGBTransferFunction(0, colours);
  prop.getProperty().setScalarOpacity(0, opacities);
  prop.getProperty().setScalarOpacityUnitDistance(0, step);
  prop.getProperty().setInterpolationTypeToLinear();
  return { prop, owned: [prop, mapper, image, colours, opacities] };
}
