// Draws a body as it is cut, for fields and bare meshes alike.
import { skinOf } from '../geometry/skin.js';
import { clamp } from '../geometry/vectors.js';
import { CellDrawer } from '../layers/cell-drawer.js';
import type { Cut } from '../layers/cut.js';
import { drawSide, drawSkinEdges } from '../layers/faces.js';
import { drawCells, drawSides, type LayerOf } from '../layers/flat-cells.js';
import type { Lines, Surface } from '../layers/layer.js';
import { LayerBuilder } from '../layers/layer-builder.js';
import type { Sampler } from '../layers/sampler.js';
import { Tessellator } from '../layers/tessellate.js';
import type { ViewOptions } from '../options.js';
import type { Scene } from './scene.js';

/** A Scene without what comes straight from the options. */
export type SceneContent = Omit<Scene, 'title' | 'labels' | 'stereo' | 'theme' | 'camera'>;

/** What fields and bare meshes have in common: the body as it is cut, with its outline and the edges of its cells. */
export class SceneDrawing {
  readonly surfaces: Surface[] = [];
  readonly lines: Lines[] = [];
  readonly missing = new LayerBuilder(3, { paint: 'missing' });
  readonly tessellator: Tessellator;
  /** Obeys the clip. */
  readonly drawer: CellDrawer;
  /** With whole cells behind a plane: 1 for those. */
  readonly kept: Uint8Array | undefined;

  constructor(
    readonly sampler: Sampler,
    private readonly options: ViewOptions,
    readonly cut: Cut | undefined,
    isolines: readonly number[] = [],
  ) {
    this.tessellator = new Tessellator(sampler, this.missing, isolines, options.subdivide);
    const clips = cut !== undefined && options.cut === 'clip';
    this.drawer = new CellDrawer(
      this.tessellator,
      clips ? { distance: cut.distance, pieces: cut.piecesPerEdge } : undefined,
    );
    this.kept = options.cut === 'cells' ? cut?.cellsBehind() : undefined;
  }

  /** `layers` takes the cells of a 2D mesh and the cut of a 3D one; `layerOfSide` the skin, unless it is left out. */
  body(
    layers: LayerBuilder | LayerOf,
    layerOfSide: ((side: number) => LayerBuilder) | undefined,
    edges: boolean,
  ): void {
    const { drawer, kept, cut, options, sampler } = this;
    const { mesh } = drawer;
    const outline = new LayerBuilder(2, { paint: 'ink', pickable: false });
    const inner = edges ? new LayerBuilder(2, { paint: 'ink', pickable: false }) : undefined;
    const layerOf = typeof layers === 'function' ? layers : () => layers;
    let faces = mesh.cellCount;
    if (mesh.dimension === 2) {
      drawCells(drawer, kept === undefined ? layers : (cell) => (kept[cell] ? layerOf(cell) : undefined));
      drawSides(drawer, kept, outline, inner);
      if (options.cut === 'clip') cut?.draw(drawer, () => outline);
    } else {
      faces = 0;
      if (layerOfSide !== undefined && options.cut !== 'slice') {
        const skin = kept === undefined ? sampler.geometry.skin : skinOf(mesh, sampler.geometry.neighbours, kept);
        for (const side of skin.sides) drawSide(drawer, layerOfSide(side), side);
        drawSkinEdges(drawer, skin, kept === undefined ? outline : inner, inner);
        faces = skin.sides.length / 2;
      }
      if (cut !== undefined && kept === undefined) {
        cut.draw(drawer, (cell) => layerOf(cell) ?? this.missing);
        cut.drawEdges(drawer, outline, inner);
        faces += cut.pieces.length / cut.piecesPerEdge ** 2 / 2;
      }
      if (options.cut === 'slice' || layerOfSide === undefined) this.ghost(this.tessellator);
    }
    if (inner !== undefined) {
      // The finer the mesh, the lighter its lines, or they would cover the colours.
      const spacing =
        (0.5 * sampler.window.diagonal) / Math.sqrt(faces) / (sampler.window.culls ? options.camera.zoom ** 0.7 : 1);
      // A bare mesh has no colours to cover, and its lines are all that it shows.
      const strength = sampler.quantity === undefined ? 1.6 : 1;
      this.lines.push(inner.lines(clamp(spacing / 18, 0.5, 0.9), strength * clamp(spacing / 25, 0.35, 0.6)));
    }
    this.lines.push(outline.lines(1.1));
  }

  /** A faint outline of the whole mesh. */
  ghost(tessellator: Tessellator): void {
    const layer = new LayerBuilder(2, { paint: 'faint', pickable: false });
    const drawer = new CellDrawer(tessellator);
    if (drawer.mesh.dimension === 3) drawSkinEdges(drawer, tessellator.sampler.geometry.skin, layer);
    else drawSides(drawer, undefined, layer);
    this.lines.unshift(layer.lines(1));
  }

  /** The layers that hold anything. */
  finish(): { surfaces: Surface[]; lines: Lines[]; complete: boolean } {
    return {
      surfaces: [...this.surfaces, this.missing.surface()].filter(({ triangles }) => triangles.length > 0),
      lines: this.lines.filter(({ segments }) => segments.length > 0),
      complete: !this.tessellator.approximate,
    };
  }
}
