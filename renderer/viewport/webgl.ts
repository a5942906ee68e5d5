// The painter that uses the graphics card.
import '@kitware/vtk.js/Rendering/OpenGL/Profiles/Geometry';
import '@kitware/vtk.js/Rendering/OpenGL/Profiles/Volume';
import type vtkActor from '@kitware/vtk.js/Rendering/Core/Actor';
import vtkLight from '@kitware/vtk.js/Rendering/Core/Light';
import vtkRenderer from '@kitware/vtk.js/Rendering/Core/Renderer';
import vtkRenderWindow from '@kitware/vtk.js/Rendering/Core/RenderWindow';
import vtkRenderWindowInteractor from '@kitware/vtk.js/Rendering/Core/RenderWindowInteractor';
import type vtkVolume from '@kitware/vtk.js/Rendering/Core/Volume';
import vtkOpenGLRenderWindow from '@kitware/vtk.js/Rendering/OpenGL/RenderWindow';
import type { Figure } from '../../core/view/figure/figure.js';
import { cornersOf, dot, minus, plus, scaledBy } from '../../core/view/geometry/vectors.js';
import type { Lines, Surface } from '../../core/view/layers/layer.js';
import type { Vec3 } from '../../core/view/options.js';
import type { Scene } from '../../core/view/scene/scene.js';
import { colourOf, LIGHT } from '../../core/view/scene/theme.js';
import { drawMarks } from './marks.js';
import type { Painter } from './painter.js';
import { layerProp, type Prop, volumeProp } from './props.js';

/** The depth that vtk.js's shader gives to one unit of polygon offset. */
const OFFSET_UNIT = 0.000016;
/** In the Scene's units; a Scene keeps nothing farther than this from its origin. */
const FARTHEST = 500_000;
const LARGEST_SIDE = 8192;
/** Beyond so many triangles and segments, our own rasteriser is quicker than an emulated WebGL. */
const EMULATED_PRIMITIVES = 200_000;

/** What the typings leave out of a render window. */
interface SceneGraph {
  getViewNodeFor(object: object): { releaseGraphicsResources(view: object): void } | undefined;
}

let probed: 'none' | 'emulated' | 'hardware' | undefined;

/** What this machine's WebGL 2 is, from a context made for the purpose. */
function probeWebgl(): NonNullable<typeof probed> {
  const gl = document.createElement('canvas').getContext('webgl2');
  if (gl === null) return 'none';
  const name = gl.getParameter(gl.getExtension('WEBGL_debug_renderer_info')?.UNMASKED_RENDERER_WEBGL ?? gl.RENDERER);
  gl.getExtension('WEBGL_lose_context')?.loseContext();
  return /swiftshader|llvmpipe|software/i.test(String(name)) ? 'emulated' : 'hardware';
}

/** Draws with vtk.js on a canvas of its own, and copies that to the figure. */
export class WebglPainter implements Painter {
  readonly backend = 'webgl';
  private readonly window = vtkRenderWindow.newInstance();
  private readonly renderer = vtkRenderer.newInstance();
  private readonly light = vtkLight.newInstance();
  /** It listens to nothing; the volume mapper only asks it whether an animation runs. */
  private readonly interactor = vtkRenderWindowInteractor.newInstance();
  private readonly view: vtkOpenGLRenderWindow;
  /** By the array that each draws, so that a change of colours uploads nothing. */
  private props = new Map<object, Prop<vtkActor | vtkVolume>>();

  private constructor(
    readonly canvas: HTMLCanvasElement,
    private readonly gl: WebGL2RenderingContext,
  ) {
    this.view = vtkOpenGLRenderWindow.newInstance({ canvas } as object);
    this.window.addView(this.view);
    this.window.addRenderer(this.renderer);
    this.window.setInteractor(this.interactor);
    this.renderer.setBackground(0, 0, 0, 0);
    this.renderer.addLight(this.light);
    this.renderer.getActiveCamera().setParallelProjection(true);
  }

  /** Undefined if there is no WebGL 2 to be had. */
  static create(): WebglPainter | undefined {
    probed ??= probeWebgl();
    const canvas = document.createElement('canvas');
    // vtk.js will get this same context. Multisampling would slow an emulated one fourfold.
    const gl =
      probed === 'none'
        ? null
        : canvas.getContext('webgl2', { antialias: probed === 'hardware', powerPreference: 'high-performance' });
    return gl === null ? undefined : new WebglPainter(canvas, gl);
  }

  suits({ surfaces, lines }: Scene): boolean {
    const counts = [
      ...surfaces.map(({ triangles }) => triangles.length / 3),
      ...lines.map(({ segments }) => segments.length / 2),
    ];
    return probed === 'hardware' || counts.reduce((sum, count) => sum + count, 0) <= EMULATED_PRIMITIVES;
  }

  get lost(): boolean {
    return this.gl.isContextLost();
  }

  /** Makes the stage hold what the Scene has, and returns what is no longer needed. */
  private stage(scene: Scene | null): Prop<unknown>[] {
    const old = this.props;
    this.props = new Map();
    const want = (key: object, make: () => Prop<vtkActor | vtkVolume>): void => {
      this.props.set(key, old.get(key) ?? make());
      old.delete(key);
    };
    if (scene !== null) {
      const { surfaces, lines, volume, scale, kind } = scene;
      for (const surface of surfaces)
        want(surface.positions, () => layerProp(surface, scale, kind === 'space' && surface.paint !== 'paper'));
      for (const layer of lines) want(layer.positions, () => layerProp(layer, scale, false));
      if (volume && scale) want(volume.samples, () => volumeProp(volume, scale));
    }
    for (const { prop, texture } of old.values()) {
      // vtk.js frees a departed actor's buffers, but not its textures.
      if (texture) (this.view as unknown as SceneGraph).getViewNodeFor(texture)?.releaseGraphicsResources(this.view);
      this.renderer.removeViewProp(prop);
    }
    for (const { prop } of this.props.values()) this.renderer.addViewProp(prop);
    return [...old.values()];
  }

  /** Returns the depth of the clipping range in pixels. */
  private aim(scene: Scene, { projection, size }: Figure): number {
    const { right, up, back, scale } = projection;
    const local = (point: Vec3): Vec3 => scaledBy(minus(point, scene.origin), 1 / scene.unit);
    // The focus is built from small parts: in the world's coordinates, a deep zoom would round it to whole pixels.
    const pixel = 1 / (scale * scene.unit);
    const middle = plus(
      plus(local(projection.centre), right, (size.width / 2 - projection.x) * pixel),
      up,
      (projection.y - size.height / 2) * pixel,
    );
    const depths = cornersOf(scene.bounds).map((corner) => Math.abs(dot(minus(local(corner), middle), back)));
    const reach = Math.min(FARTHEST, 3 * Math.max(...depths, 100));
    const camera = this.renderer.getActiveCamera();
    camera.setFocalPoint(...middle);
    camera.setPosition(...plus(middle, back, 1.01 * reach));
    camera.setViewUp(...up);
    camera.setParallelScale((size.height / 2) * pixel);
    camera.setClippingRange(0.01 * reach, 2.01 * reach);
    const [x, y, z] = LIGHT.direction;
    this.light.setPosition(...plus(plus(scaledBy(right, x), up, y), back, z));
    return (2 * reach) / pixel;
  }

  private style(scene: Scene, layer: Surface | Lines, lineScale: number, depth: number): void {
    const actor = this.props.get(layer.positions)?.prop as vtkActor;
    const property = actor.getProperty();
    const [red, green, blue] = layer.paint === undefined ? [255, 255, 255] : colourOf(layer.paint, scene.theme);
    property.setColor(red / 255, green / 255, blue / 255);
    if ('segments' in layer) {
      // No line is thinner than a sample, so a thin one is made fainter instead.
      const weight = layer.width * layer.opacity * lineScale;
      property.setLineWidth(Math.max(1, Math.round(weight) - (weight > 2.5 ? 0.5 : 0)));
      property.setOpacity(Math.min(1, weight));
    } else if (scene.kind === 'space') {
      // Surfaces step back a little, so that the lines on them win the depth test.
      actor.getMapper()?.setResolveCoincidentTopologyToPolygonOffset();
      actor
        .getMapper()
        ?.setRelativeCoincidentTopologyPolygonOffsetParameters(1.2 * lineScale, 0.6 / depth / OFFSET_UNIT);
    }
  }

  private render(scene: Scene | null, prepare: () => void): void {
    const stale = this.stage(scene);
    prepare();
    // Rendering is what makes vtk.js free the buffers of props that have left.
    this.view.traverseAllPasses();
    for (const { owned } of stale) for (const object of owned) object.delete();
  }

  paint(context: CanvasRenderingContext2D, scene: Scene, figure: Figure, wanted: number): void {
    const { size, clip } = figure;
    const fineness = Math.min(scene.volume ? 1 : wanted, LARGEST_SIDE / Math.max(size.width, size.height));
    this.render(scene, () => {
      const [width, height] = [size.width, size.height].map((side) => Math.round(side * fineness));
      this.view.setSize(width, height);
      const depth = this.aim(scene, figure);
      for (const layer of [...scene.surfaces, ...scene.lines])
        this.style(scene, layer, figure.lineScale * fineness, depth);
    });
    drawMarks(context, figure.behind);
    context.save();
    context.beginPath();
    context.rect(clip.left, clip.top, clip.right - clip.left, clip.bottom - clip.top);
    context.clip();
    context.drawImage(this.canvas, 0, 0, size.width, size.height);
    context.restore();
  }

  clear(): void {
    if (this.props.size > 0 && !this.lost) this.render(null, () => {});
  }

  dispose(): void {
    this.clear();
    for (const object of [this.view, this.interactor, this.light, this.renderer, this.window]) object.delete();
    // Browsers allow only a few contexts, and would take this one back only when it is collected.
    this.gl.getExtension('WEBGL_lose_context')?.loseContext();
    this.canvas.remove();
  }
}
