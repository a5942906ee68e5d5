// Draws a bare mesh with its named parts.
import type { Part } from '../../mesh/mesh.js';
import type { MeshGeometry } from '../geometry/mesh-geometry.js';
import { CORNERS } from '../geometry/simplices.js';
import { minus, normalised, planeAxes, plus, vec3 } from '../geometry/vectors.js';
import { Cut, cutPlane } from '../layers/cut.js';
import { drawSide } from '../layers/faces.js';
import { drawCells } from '../layers/flat-cells.js';
import { LayerBuilder } from '../layers/layer-builder.js';
import { Sampler, Window } from '../layers/sampler.js';
import type { Size, ViewOptions } from '../options.js';
import { categoryColour } from './colour-maps.js';
import { type SceneContent, SceneDrawing } from './drawing.js';
import { plainPlacement } from './placements.js';
import type { ScenePart } from './scene.js';
import { mix, THEMES } from './theme.js';

/** Which part shows on each member. Where parts overlap, the smallest does. */
function owners(parts: readonly Part[]): Map<number, Part> {
  const owner = new Map<number, Part>();
  for (const part of [...parts].sort((a, b) => b.members.length - a.members.length)) {
    for (const member of part.members) owner.set(member, part);
  }
  return owner;
}

/** A stroke across a 1D mesh at one end of a cell. */
function tick(sampler: Sampler, layer: LayerBuilder, cell: number, local: number, half: number): void {
  sampler.load(cell);
  const [here, there] = [local, 1 - local].map((end) => {
    sampler.at(...CORNERS.edge[end]);
    return vec3(sampler.out);
  });
  const [across] = planeAxes(normalised(minus(there, here)));
  layer.add(cell, layer.vertex(...plus(here, across, -half), 0), layer.vertex(...plus(here, across, half), 0));
}

/** A bare mesh, with its boundaries and regions coloured. */
export function meshScene(geometry: MeshGeometry, options: ViewOptions, size: Size): SceneContent {
  const { mesh } = geometry;
  const { dimension, sideStride } = mesh;
  const placement = plainPlacement(geometry);
  const window = new Window(placement, options.camera, size);
  const sampler = new Sampler(geometry, placement, window);
  const cuts = options.cut !== 'none' && dimension > 1 && !(dimension === 2 && options.cut === 'slice');
  const cut = cuts ? new Cut(geometry, cutPlane(geometry, options), options.camera.zoom) : undefined;
  const drawing = new SceneDrawing(sampler, options, cut);
  const sideOwners = owners(mesh.parts.filter((part) => part.dimension === dimension - 1));
  const regions = mesh.parts.filter((part) => part.dimension === dimension);
  const cellOwners = owners(regions.filter((part) => part.members.length < mesh.cellCount));
  const shown = new Set([...sideOwners.values(), ...cellOwners.values()]);
  const listed = mesh.parts.filter((part) => shown.has(part)).sort((a, b) => a.dimension - b.dimension);
  const { paper } = THEMES[options.theme];
  const parts = listed.map(({ name, tag, dimension: own }, i): ScenePart => {
    const paleness = own === dimension && dimension > 1 ? 0.6 : dimension === 3 ? 0.15 : 0;
    return { name, tag, boundary: own < dimension, colour: mix(categoryColour(i), paper, paleness) };
  });
  const isLine = (part: Part): boolean => part.dimension < 2;
  const layers = new Map(
    listed.map((part, i) => [part, new LayerBuilder(isLine(part) ? 2 : 3, { paint: parts[i].colour, part: i })]),
  );
  const plain = dimension === 1 ? new LayerBuilder(2, { paint: 'faint' }) : new LayerBuilder(3, { paint: 'neutral' });
  const layerIn = (owner: Map<number, Part>, member: number): LayerBuilder | undefined =>
    layers.get(owner.get(member) as Part);
  const layerOf = (cell: number): LayerBuilder => layerIn(cellOwners, cell) ?? plain;
  if (dimension === 1) {
    const ticks = new LayerBuilder(2, { paint: 'ink' });
    drawCells(drawing.drawer, layerOf);
    for (let side = 0; side < 2 * mesh.cellCount; side++) {
      const layer = layerIn(sideOwners, side);
      if (layer || options.edges !== false) tick(sampler, layer ?? ticks, side >> 1, 1 - (side & 1), layer ? 9 : 5);
    }
    drawing.lines.push(plain.lines(2.5), ticks.lines(1));
  } else {
    const layerOfSide = (side: number): LayerBuilder =>
      layerIn(sideOwners, side) ?? layerOf(Math.floor(side / sideStride));
    drawing.body(cellOwners.size > 0 ? layerOf : plain, layerOfSide, options.edges ?? true);
    for (const side of dimension === 2 ? sideOwners.keys() : []) {
      if (drawing.kept?.[Math.floor(side / sideStride)] !== 0) drawSide(drawing.drawer, layerOfSide(side), side);
    }
    drawing.surfaces.push(plain.surface());
  }
  for (const [part, layer] of layers) {
    if (isLine(part)) drawing.lines.push(layer.lines(3.5));
    else drawing.surfaces.push(layer.surface());
  }
  const { kind, bounds, axes } = placement;
  const { origin, unit } = window;
  return {
    kind,
    bounds,
    axes,
    origin,
    unit,
    ...drawing.finish(),
    legend: false,
    parts,
    plane: cut?.plane,
    label: '',
    note: '',
  };
}
