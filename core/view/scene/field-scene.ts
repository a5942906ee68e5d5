// Decides what the picture of a field consists of, and draws it.
import type { Field } from '../../fem/field.js';
import { mapPoint } from '../../mesh/geometry.js';
import { locatorOf } from '../../mesh/locate.js';
import { Extent, sampleCells } from '../geometry/bounds.js';
import type { MeshGeometry } from '../geometry/mesh-geometry.js';
import { Quantity } from '../geometry/quantity.js';
import { rangeOf, ValueRange } from '../geometry/range.js';
import { alongCut, dot, vec3 } from '../geometry/vectors.js';
import { Cut, cutPlane, drawIsosurface } from '../layers/cut.js';
import { drawCells, stepWalls } from '../layers/flat-cells.js';
import { isolinesOf, levelsMet } from '../layers/isolines.js';
import type { Paint, Surface } from '../layers/layer.js';
import { LayerBuilder } from '../layers/layer-builder.js';
import type { ScenePlacement } from '../layers/placement.js';
import { Sampler, Window } from '../layers/sampler.js';
import { Tessellator } from '../layers/tessellate.js';
import { fitsZoom, type Size, type ViewOptions } from '../options.js';
import { drawArrows } from './arrows.js';
import { isolinesCaption, levelCaption, scaleCaption } from './captions.js';
import { type SceneContent, SceneDrawing } from './drawing.js';
import {
  arrowPlacement,
  curvePlacement,
  deformedPlacement,
  displacementFactor,
  elevatedPlacement,
  plainPlacement,
} from './placements.js';
import { Scale } from './scale.js';
import { NOTE_JOINT } from './scene.js';
import { styleOf } from './vector-style.js';
import { sampleVolume } from './volume.js';

/** The name of what is drawn. */
export function labelOf({ space }: Field, { label, component }: ViewOptions): string {
  if (component !== null) return label === null ? `component ${component}` : `${label}[${component}]`;
  return space.valued === 'scalar' ? (label ?? '') : label === null ? 'norm' : `|${label}|`;
}

/** How the field is shown as a vector, where that can be done. */
export function vectorStyle({ space }: Field, options: ViewOptions): ViewOptions['vectors'] {
  const { dimension, worldDimension } = space.mesh;
  return styleOf({ valued: space.valued, components: space.components, dimension, worldDimension }, options);
}

/** The multiple of a field by which its picture moves the body; 0 if the body rests. */
export function deformationFactor(geometry: MeshGeometry, field: Field, options: ViewOptions): number {
  return vectorStyle(field, options) === 'deformation' ? displacementFactor(geometry, field, options) : 0;
}

/** The body in its own coordinates, unless the values are shown as a graph or as heights. */
function bodyPlacement(
  geometry: MeshGeometry,
  quantity: Quantity,
  options: ViewOptions,
  topography?: Field,
): ScenePlacement | undefined {
  const { mesh, field } = quantity;
  const flat = mesh.worldDimension === 2;
  if (mesh.worldDimension === 1 || (flat && mesh.dimension === 2 && options.cut === 'slice')) return undefined;
  const style = vectorStyle(field, options);
  if (style === 'deformation') return deformedPlacement(geometry, quantity, options);
  if (flat && (options.elevation || topography !== undefined)) return undefined;
  return style === 'arrows' ? arrowPlacement(geometry) : plainPlacement(geometry);
}

function valuePlacement(
  geometry: MeshGeometry,
  quantity: Quantity,
  scale: Scale,
  options: ViewOptions,
  size: Size,
  cut?: Cut,
  topography?: Field,
): ScenePlacement {
  const { mesh, field } = quantity;
  const label = labelOf(field, options);
  if (mesh.worldDimension === 1) {
    const { min, max } = geometry.bounds;
    return curvePlacement(mesh, scale, label, size, [1, 0, 0], min[0], max[0]);
  }
  if (cut !== undefined && options.cut === 'slice') {
    const along = alongCut(cut.plane.normal);
    const extent = new Extent();
    for (const { cell, corners } of cut.pieces) {
      for (const corner of corners) extent.add(0, dot(along, vec3(mapPoint(mesh, cell, corner))));
    }
    return curvePlacement(mesh, scale, label, size, along, extent.box.min[0], extent.box.max[0]);
  }
  return elevatedPlacement(geometry, scale, label, options, topography);
}

/** The values at the nodes in the window and, since it may lie inside one cell, on a grid across it. */
function visibleRange(
  geometry: MeshGeometry,
  quantity: Quantity,
  placement: ScenePlacement,
  window: Window,
): ValueRange {
  const { mesh } = quantity;
  const sampler = new Sampler(geometry, placement, window, quantity);
  const { out } = sampler;
  const range = new ValueRange();
  const visit = (u: number, v: number, w: number): void => {
    sampler.at(u, v, w);
    if (window.shows(out)) range.add(out[4]);
  };
  sampleCells(mesh, Math.max(1, quantity.field.space.degree), (cell) => sampler.load(cell), visit);
  if (mesh.worldDimension === 2 && mesh.dimension === 2) {
    const locator = locatorOf(mesh);
    for (let i = 0; i < 21 * 21; i++) {
      const [x, y] = [(i % 21) / 10 - 1, Math.floor(i / 21) / 10 - 1].map((share) => 0.999 * share * window.unit);
      const cell = locator.find(window.origin[0] + x * window.halfWidth, window.origin[1] + y * window.halfHeight, 0);
      if (cell < 0) continue;
      sampler.load(cell);
      visit(...vec3(locator.reference));
    }
  }
  return range;
}

/** The values in view, if the options fit the colours to those. */
export function rangeInView(
  geometry: MeshGeometry,
  quantity: Quantity,
  options: ViewOptions,
  size: Size,
): ValueRange | undefined {
  const body = fitsZoom(options) ? bodyPlacement(geometry, quantity, options) : undefined;
  return body && visibleRange(geometry, quantity, body, new Window(body, options.camera, size));
}

function drawCurve(drawing: SceneDrawing, options: ViewOptions): void {
  const { cut, drawer, sampler } = drawing;
  const graph = sampler.placement.kind === 'curve';
  const monochrome = options.blackAndWhite || options.colourMap === 'gray';
  const paint: Paint | undefined = !graph ? undefined : monochrome ? 'ink' : 'graph';
  const layer = new LayerBuilder(2, { paint, levels: true });
  if (cut === undefined) drawCells(drawer, layer);
  else cut.draw(drawer, () => layer);
  drawing.lines.push(layer.lines(graph ? 2.2 : 4));
}

/** The coloured body and the isolines on it. Tells whether the colours can be seen. */
function drawBody(
  drawing: SceneDrawing,
  scale: Scale,
  options: ViewOptions,
  style: ViewOptions['vectors'],
): { surface: Surface; coloured: boolean } {
  const { mesh, quantity, placement } = drawing.sampler;
  const hollow = mesh.dimension === 3 && (options.iso || options.volume || style === 'arrows');
  // A piecewise constant has no isolines, so it is filled whatever was asked.
  const filled =
    (options.fill && !options.blackAndWhite) || quantity?.field.space.degree === 0 || scale.min === scale.max;
  const paint = style === 'arrows' ? 'neutral' : filled ? undefined : 'paper';
  const layer = new LayerBuilder(3, { paint, levels: true });
  const edges = options.edges ?? (style === 'deformation' || options.cut === 'cells');
  drawing.body(layer, hollow && (options.cut === 'none' || options.cut === 'slice') ? undefined : () => layer, edges);
  const surface: Surface = layer.surface();
  drawing.surfaces.push(surface);
  if (placement.height !== undefined && quantity?.field.space.degree === 0 && options.cut === 'none') {
    drawing.surfaces.push(stepWalls(drawing.sampler));
  }
  if (paint === 'paper')
    drawing.lines.unshift(
      isolinesOf(surface, scale.isolines, options.blackAndWhite ? 'ink' : undefined, options.blackAndWhite ? 1 : 1.6),
    );
  else if (options.isolines) drawing.lines.unshift(isolinesOf(surface, scale.isolines, 'ink', 0.8, 0.75));
  return { surface, coloured: paint !== 'paper' || !options.blackAndWhite || options.volume };
}

/** The isosurface of a value, or its stressed isoline on a body. Returns whether there is any. */
function drawLevel(
  drawing: SceneDrawing,
  body: Surface,
  value: number,
  { blackAndWhite, subdivide }: ViewOptions,
): boolean {
  const { sampler } = drawing;
  const { mesh, quantity, scale } = sampler;
  if (quantity === undefined || scale === undefined) return false;
  if (mesh.dimension === 2) {
    const line = isolinesOf(body, [scale.level(value)], blackAndWhite ? 'ink' : 'accent', 2.6);
    drawing.lines.push(line);
    return line.segments.length > 0;
  }
  const layer = new LayerBuilder(3, { paint: blackAndWhite ? 'neutral' : undefined, levels: true });
  if (drawIsosurface(sampler, quantity, value, subdivide, layer)) drawing.tessellator.approximate = true;
  drawing.surfaces.push(layer.surface());
  return layer.count > 0;
}

export function fieldScene(
  geometry: MeshGeometry,
  field: Field,
  options: ViewOptions,
  size: Size,
  topography?: Field,
): SceneContent {
  const { mesh } = field.space;
  const quantity = new Quantity(field, options.component, options.scale);
  const cut =
    options.cut !== 'none' && mesh.dimension > 1
      ? new Cut(geometry, cutPlane(geometry, options), options.camera.zoom)
      : undefined;
  const volume = options.volume && mesh.dimension === 3;
  const view = { ...options, volume };
  const style = vectorStyle(field, view);
  const range = rangeOf(quantity);
  let scale = new Scale(range, view);
  const body = bodyPlacement(geometry, quantity, view, topography);
  const placement = body ?? valuePlacement(geometry, quantity, scale, view, size, cut, topography);
  const window = new Window(placement, view.camera, size);
  const seen = body && fitsZoom(view) ? visibleRange(geometry, quantity, body, window) : undefined;
  if (seen !== undefined && seen.min <= seen.max) scale = new Scale(seen, view);
  const sampler = new Sampler(geometry, placement, window, quantity, scale);
  const isoValue = view.iso && mesh.dimension > 1 ? (view.isoValue ?? scale.middle) : undefined;
  const drawing = new SceneDrawing(
    sampler,
    view,
    cut,
    isoValue === undefined ? scale.isolines : [...scale.isolines, scale.level(isoValue)],
  );
  const notes = [scaleCaption(view), placement.note];
  let legend = placement.kind !== 'curve';
  if (placement.kind === 'curve' || mesh.dimension === 1) drawCurve(drawing, view);
  else if (mesh.dimension === 2 && view.cut === 'slice') {
    drawCurve(drawing, view);
    drawing.ghost(drawing.tessellator);
  } else {
    const { surface, coloured } = drawBody(drawing, scale, view, style);
    legend = coloured;
    if (!coloured) notes.push(isolinesCaption(scale, levelsMet(surface, scale.isolines)));
    if (isoValue !== undefined) {
      // The levels of a constant would trace its rounding errors.
      const drawn = !range.constant && drawLevel(drawing, surface, isoValue, view);
      notes.push(levelCaption(quantity, range, scale, view, drawn));
    }
  }
  if (style === 'deformation' && mesh.dimension > 1) {
    const resting = new Sampler(geometry, { ...placement, displacement: 0 }, window);
    drawing.ghost(new Tessellator(resting, drawing.missing, [], view.subdivide));
  }
  if (style === 'arrows') {
    const arrows = new LayerBuilder(3, {
      paint: view.blackAndWhite ? 'ink' : undefined,
      levels: true,
      pickable: false,
    });
    drawArrows(sampler, arrows, view, mesh.dimension === 3 ? cut : undefined);
    drawing.surfaces.push(arrows.surface());
    legend = !view.blackAndWhite;
  }
  if (cut?.pieces.length === 0) notes.push('the plane misses the mesh');
  if (view.logScale && scale.max <= 0) notes.push('no positive values: the scale is linear');
  if (range.min > range.max) notes.push('no value is a finite number');
  if (style === 'arrows' || view.visibleRange) drawing.tessellator.approximate = true;
  return {
    kind: placement.kind,
    bounds: placement.bounds,
    axes: placement.axes,
    origin: window.origin,
    unit: window.unit,
    ...drawing.finish(),
    volume: volume ? sampleVolume(sampler, scale) : undefined,
    scale: scale.colours,
    legend: legend && range.min <= range.max,
    parts: [],
    plane: cut?.plane,
    isoValue,
    label: labelOf(field, view),
    note: notes.filter((note) => note !== '').join(NOTE_JOINT),
  };
}
