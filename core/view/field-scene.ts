import type { Field } from '../fem/field.js';
import { mapPoint } from '../mesh/geometry.js';
import { locatorOf } from '../mesh/locate.js';
import { drawArrows } from './arrows.js';
import { Extent, meshBounds, sampleCells } from './bounds.js';
import { Cut, cutPlane, drawIsosurface } from './cut.js';
import { Drawing, type SceneContent } from './drawing.js';
import { isolinesOf } from './isolines.js';
import { LayerBuilder } from './layers.js';
import { formatNumber } from './numbers.js';
import type { Size, ViewOptions } from './options.js';
import { curvePlacement, deformedPlacement, elevatedPlacement, type Placement, plainPlacement } from './placement.js';
import { Quantity } from './quantity.js';
import { Range, rangeOf, Scale } from './range.js';
import { Sampler, Window } from './sampler.js';
import type { Paint, Surface } from './scene.js';
import { drawCells, stepWalls } from './sheet.js';
import { Tessellator } from './tessellate.js';
import { valueAt } from './theme.js';
import { alongCut, dot, vec3 } from './vectors.js';
import { sampleVolume } from './volume.js';

/** The name of what is drawn. */
export function labelOf({ space }: Field, { label, component }: ViewOptions): string {
  if (component !== null) return label === null ? `component ${component}` : `${label}[${component}]`;
  return space.valued === 'scalar' ? (label ?? '') : label === null ? 'norm' : `|${label}|`;
}

/** How the field is shown as a vector, where that can be done. */
export function vectorStyle({ space }: Field, options: ViewOptions): ViewOptions['vectors'] {
  const { valued, components, mesh } = space;
  const spatial = valued === 'vector' && components === mesh.worldDimension && components > 1;
  const flat = mesh.worldDimension === 2;
  const otherwise = flat ? options.elevation || (options.cut === 'slice' && mesh.dimension === 2) : options.volume;
  return spatial && options.component === null && !otherwise ? options.vectors : 'norm';
}

/** The multiple of a field by which its picture moves the body; 0 if the body rests. */
export function deformationFactor(field: Field, options: ViewOptions): number {
  if (vectorStyle(field, options) !== 'deformation') return 0;
  const drawn = new Quantity(field, options.component, options.scale);
  return deformedPlacement(drawn, new Scale(rangeOf(drawn), options), options).displacement;
}

function place(
  quantity: Quantity,
  scale: Scale,
  options: ViewOptions,
  size: Size,
  cut?: Cut,
  topography?: Field,
): Placement {
  const { mesh, field } = quantity;
  const label = labelOf(field, options);
  if (mesh.worldDimension === 1) {
    const { min, max } = meshBounds(mesh);
    return curvePlacement(scale, label, size, [1, 0, 0], min[0], max[0]);
  }
  if (mesh.worldDimension === 2 && cut !== undefined && options.cut === 'slice') {
    const along = alongCut(cut.plane.normal);
    const extent = new Extent();
    for (const { cell, corners } of cut.pieces) {
      for (const corner of corners) extent.add(0, dot(along, vec3(mapPoint(mesh, cell, corner))));
    }
    return curvePlacement(scale, label, size, along, extent.box.min[0], extent.box.max[0]);
  }
  if (vectorStyle(field, options) === 'deformation') return deformedPlacement(quantity, scale, options);
  const elevated = mesh.worldDimension === 2 && (options.elevation || topography !== undefined);
  return elevated ? elevatedPlacement(mesh, scale, label, options, topography) : plainPlacement(mesh);
}

/** The values at the nodes in the window and, since it may lie inside one cell, on a grid across it. */
function visibleRange(sampler: Sampler, quantity: Quantity): Range | undefined {
  const { mesh, window, out } = sampler;
  const range = new Range();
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
  return range.min <= range.max ? range : undefined;
}

function drawCurve(drawing: Drawing, options: ViewOptions): void {
  const { cut, pen, sampler } = drawing;
  const graph = sampler.placement.kind === 'curve';
  const monochrome = options.blackAndWhite || options.colourMap === 'gray';
  const paint: Paint | undefined = !graph ? undefined : monochrome ? 'ink' : 'graph';
  const layer = new LayerBuilder(2, { paint, levels: true });
  if (cut === undefined) drawCells(pen, layer);
  else cut.draw(pen, () => layer);
  drawing.lines.push(layer.lines(graph ? 2.2 : 4));
}

/** The coloured body and the isolines on it. Returns whether the colours can be seen. */
function drawBody(drawing: Drawing, scale: Scale, options: ViewOptions, style: ViewOptions['vectors']): boolean {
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
  if (options.iso && mesh.dimension === 2) {
    drawing.lines.push(
      isolinesOf(
        surface,
        [scale.level(options.isoValue ?? scale.middle)],
        options.blackAndWhite ? 'ink' : 'accent',
        2.6,
      ),
    );
  }
  return paint !== 'paper' || !options.blackAndWhite || options.volume;
}

export function fieldScene(field: Field, options: ViewOptions, size: Size, topography?: Field): SceneContent {
  const { mesh } = field.space;
  const quantity = new Quantity(field, options.component, options.scale);
  const cut =
    options.cut !== 'none' && mesh.dimension > 1
      ? new Cut(mesh, cutPlane(mesh, options), options.camera.zoom)
      : undefined;
  const volume = options.volume && mesh.dimension === 3;
  const view = { ...options, volume };
  const style = vectorStyle(field, view);
  const range = rangeOf(quantity);
  let scale = new Scale(range, view);
  const placement = place(quantity, scale, view, size, cut, topography);
  const window = new Window(placement, view.camera, size);
  const refits = view.visibleRange && view.camera.zoom > 1 && placement.height === undefined;
  const seen = refits ? visibleRange(new Sampler(mesh, placement, window, quantity, scale), quantity) : undefined;
  if (seen !== undefined) scale = new Scale(seen, view);
  const sampler = new Sampler(mesh, placement, window, quantity, scale);
  const isoValue = view.iso && mesh.dimension > 1 ? (view.isoValue ?? scale.middle) : undefined;
  const drawing = new Drawing(
    sampler,
    view,
    cut,
    isoValue === undefined ? scale.isolines : [...scale.isolines, scale.level(isoValue)],
  );
  const notes = [placement.note];
  let legend = placement.kind !== 'curve';
  if (placement.kind === 'curve' || mesh.dimension === 1) drawCurve(drawing, view);
  else if (mesh.dimension === 2 && view.cut === 'slice') {
    drawCurve(drawing, view);
    drawing.ghost(drawing.tessellator);
  } else if (!drawBody(drawing, scale, view, style)) {
    const [first, last] = [scale.isolines[0], scale.isolines.at(-1) ?? 0].map((level) =>
      formatNumber(valueAt(scale, level), 4),
    );
    if (scale.isolines.length > 0) notes.push(`${scale.isolines.length} isolines from ${first} to ${last}`);
    legend = false;
  }
  if (style === 'deformation' && mesh.dimension > 1) {
    const resting = new Sampler(mesh, { ...placement, displacement: 0 }, window);
    drawing.ghost(new Tessellator(resting, drawing.missing, [], view.subdivide));
  }
  if (style === 'arrows') {
    const arrows = new LayerBuilder(3, {
      paint: view.blackAndWhite ? 'ink' : undefined,
      levels: true,
      pickable: false,
    });
    drawArrows(sampler, arrows, view.camera.zoom, mesh.dimension === 3 ? cut?.plane : undefined);
    drawing.surfaces.push(arrows.surface());
    legend = !view.blackAndWhite;
  }
  if (isoValue !== undefined) {
    const surface = new LayerBuilder(3, { paint: view.blackAndWhite ? 'neutral' : undefined, levels: true });
    if (mesh.dimension === 3 && drawIsosurface(sampler, quantity, isoValue, view.subdivide, surface))
      drawing.tessellator.approximate = true;
    drawing.surfaces.push(surface.surface());
    notes.push(`${mesh.dimension === 3 ? 'isosurface' : 'isoline'} at ${formatNumber(isoValue, 5)}`);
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
    note: notes.filter((note) => note !== '').join(';  '),
  };
}
