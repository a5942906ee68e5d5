import { describe, expect, it } from 'vitest';
import { areaOf, SMALL, sceneOf, verticesOf, viewOf } from '../../../tests/support/pictures.js';
import {
  coarseDisc,
  cornerFunction,
  fieldOf,
  gradedCorner,
  gridMesh,
  warped,
  withBoundaries,
} from '../../../tests/support/shapes.js';
import { Picker } from '../camera/pick.js';
import { layOut } from '../figure/figure.js';
import { middleOf, minus, norm, plus } from '../geometry/vectors.js';
import type { Lines } from '../layers/layer.js';
import type { Vec3 } from '../options.js';
import { Prober } from '../probe/probe.js';
import { buildScene } from './build.js';
import type { Pick, Scene } from './scene.js';
import { valueAt } from './theme.js';

/** One for all tests, so that an answer kept for too long would show. */
const prober = new Prober();

const square = gridMesh('triangle', 1);
const paraboloid = fieldOf(square, 'P2', (x, y) => x * x + y * y);

/** The ends and midpoints of some lines. */
function along(scene: Scene, choose: (lines: Lines) => boolean): Vec3[] {
  const points = scene.lines.filter(choose).flatMap((lines) => {
    const vertices = verticesOf(scene, lines);
    return Array.from(lines.segments, (vertex, i) =>
      i % 2 ? vertices[vertex] : middleOf({ min: vertices[vertex], max: vertices[lines.segments[i + 1]] }),
    );
  });
  expect(points.length).toBeGreaterThan(0);
  return points;
}

/** The largest error, in pixels. */
const worst = (scene: Scene, points: readonly Vec3[], error: (...point: Vec3) => number): number =>
  points.reduce((most, point) => Math.max(most, Math.abs(error(...point))), 0) / scene.unit;

function pickAt(scene: Scene, point: Vec3): Pick {
  const { projection } = layOut(scene, scene.camera, SMALL);
  const [x, y] = projection.toScreen(point);
  const pick = new Picker(scene, projection).at(x, y);
  if (pick === null) throw new Error('nothing was picked');
  return pick;
}

describe('truth to the polynomial', () => {
  it.each(['', '-zoom 50 -center 0.2 0.2236', '-log', '-smooth'])(
    'draws the level 0.09 of x² + y² on two P2 triangles as a circle %s',
    (flags) => {
      const scene = sceneOf(paraboloid, `-iso 0.09 ${flags}`);
      expect(
        worst(
          scene,
          along(scene, ({ paint }) => paint === 'accent'),
          (x, y) => Math.hypot(x, y) - 0.3,
        ),
      ).toBeLessThan(0.5);
    },
  );

  it('does not when told to subdivide once', () => {
    const scene = sceneOf(paraboloid, '-iso 0.09 -subdivide 1');
    expect(
      worst(
        scene,
        along(scene, ({ paint }) => paint === 'accent'),
        (x, y) => Math.hypot(x, y) - 0.3,
      ),
    ).toBeGreaterThan(20);
    expect(sceneOf(paraboloid, '-subdivide 5').surfaces[0].triangles).toHaveLength(3 * 50);
  });

  it('finds a bubble that vanishes on every edge', () => {
    const scene = sceneOf(fieldOf(square, 'P3', (x, y) => (x > y ? 27 * (1 - x) * y * (x - y) : 0)));
    expect(Math.abs((pickAt(scene, [0.6, 0.3, 0]).value ?? 0) - 27 * 0.4 * 0.09)).toBeLessThan(0.005);
  });

  it('makes a coarse second-order disc round', () => {
    const scene = sceneOf(fieldOf(coarseDisc(2), 'P1', (x) => x));
    // Each parabolic arc adds two thirds of chord times height to the square.
    expect(Math.abs(areaOf(scene) - 2 - (8 / 3) * (Math.SQRT2 - 1))).toBeLessThan(0.01);
    expect(
      worst(
        scene,
        along(scene, () => true),
        (x, y) => Math.hypot(x, y) - 1,
      ) * scene.unit,
    ).toBeLessThan(0.013);
  });

  it.each(['triangle', 'quadrangle'] as const)('raises a %s mesh to the true heights', (kind) => {
    const height = (x: number, y: number): number => x ** 3 - x * y * y;
    const scene = sceneOf(fieldOf(gridMesh(kind, 1), 'P3', height), '-elevation -true-scale -scale 0.5');
    const [surface] = scene.surfaces;
    const vertices = verticesOf(scene, surface);
    const middles = Array.from(surface.triangles, (vertex, i) =>
      middleOf({ min: vertices[vertex], max: vertices[surface.triangles[i % 3 === 2 ? i - 2 : i + 1]] }),
    );
    expect(worst(scene, middles, (x, y, z) => z - 0.5 * height(x, y))).toBeLessThan(0.5);
  });

  it('draws a 1D field as its graph', () => {
    const scene = sceneOf(fieldOf(gridMesh('edge', 1), 'P3', (x) => x * (x - 0.5) * (x - 1)));
    const { offset, slope } = scene.axes[1];
    expect(scene.kind).toBe('curve');
    expect(
      worst(
        scene,
        along(scene, () => true),
        (x, y) => y - (x * (x - 0.5) * (x - 1) - offset) / slope,
      ),
    ).toBeLessThan(0.5);
    expect(scene.scale?.max).toBeCloseTo(Math.sqrt(3) / 36, 4);
  });

  it('keeps a P0 jump sharp', () => {
    const scene = sceneOf(fieldOf(gridMesh('triangle', 2), 'P0', (x) => (x < 0.5 ? 1 : 3)));
    expect([0.4999, 0.5001].map((x) => pickAt(scene, [x, 0.3, 0]).value)).toEqual([
      expect.closeTo(1, 6),
      expect.closeTo(3, 6),
    ]);
  });

  it('stays sharp 40 levels deep, also away from the origin, and leaves out the rest', () => {
    for (const centre of [0, 0.5]) {
      const field = fieldOf(gradedCorner(44, centre), 'P2', (x, y) => cornerFunction(x - centre, y - centre));
      const scene = sceneOf(field, `-zoom ${2 ** 40} -center ${centre} ${centre} -visible-range`);
      const [x, y] = [-0.375 * 2 ** -40, 0.625 * 2 ** -40];
      expect((pickAt(scene, [centre + x, centre + y, 0]).value ?? 0) / cornerFunction(x, y)).toBeCloseTo(1, 2);
      expect(Math.min(...(scene.surfaces[0].cells ?? []))).toBeGreaterThan(24 * 35);
      expect(scene.complete).toBe(false);
    }
  });

  it('rebases a deep zoom into one large cell', () => {
    const { positions } = sceneOf(
      fieldOf(square, 'P1', (x) => x),
      '-zoom 1e12 -center 0.7 0.2',
    ).surfaces[0];
    expect(Math.max(...positions.map(Math.abs))).toBeLessThan(1e4);
  });

  it('shares the vertices of a P1 field', () => {
    const scene = sceneOf(fieldOf(gridMesh('triangle', 20), 'P1', (x, y) => x * y));
    expect([scene.surfaces[0].positions.length / 3, scene.complete]).toEqual([441, true]);
    expect(structuredClone(scene)).toEqual(scene);
  });
});

describe.each(['tetrahedron', 'prism', 'hexahedron'] as const)('a cube of %s cells', (kind) => {
  const field = fieldOf(gridMesh(kind, 2), 'P2', (x, y, z) => x * x + y * y + z * z);

  it.each([
    ['', 6],
    ['-cut', 1],
    ['-cut -origin 0.3', 1],
    ['-cut -origin 0', 1],
    ['-clip -origin 0.3', 3.2],
    ['-clip', 4],
    ['-clip -normal 1 1', 3 + Math.SQRT2],
    ['-clip-cells -origin 0.49', 4],
    ['-domain boundary', 6],
  ])('has the right area with "%s"', (flags, area) => {
    expect(areaOf(sceneOf(field, flags))).toBeCloseTo(area, 5);
  });

  it('has a spherical isosurface and twelve outlined edges', () => {
    const scene = sceneOf(field, '-iso 0.64');
    expect(areaOf(scene) / (0.32 * Math.PI)).toBeCloseTo(1, 2);
    expect(scene.lines.map(({ segments }) => segments.length / 2)).toEqual([24]);
  });

  it('fills a volume with its values', () => {
    const { volume } = sceneOf(field, '-volume');
    const { counts, samples } = volume ?? { counts: [0], samples: [] };
    expect([samples[0], samples[counts[0] - 1], samples.at(-1)]).toEqual([0, 85, 255]);
  });
});

describe('colour scales', () => {
  it('divide the range evenly, or at zero', () => {
    const field = fieldOf(square, 'P1', (x) => 5 * x - 1);
    const values = (flags: string): number[] => {
      const { scale } = sceneOf(field, flags);
      return scale?.stops.map((stop) => Math.round(1e9 * valueAt(scale, stop)) / 1e9 + 0) ?? [];
    };
    expect(values('')).toHaveLength(16);
    expect(values('-n-iso 5')).toEqual([-1, 0, 1, 2, 3, 4]);
    expect(values('-n-iso 4 -n-iso-negative 2')).toEqual([-1, -0.5, 0, 2, 4]);
    expect(values('-n-iso 2 -scale -2')).toEqual([-8, -3, 2]);
    expect(values('-n-iso 2 -log -umin 0.01 -umax 1')).toEqual([0.01, 0.1, 1]);
    expect(sceneOf(field, '-umin 0').scale).toMatchObject({ below: true, above: false });
    expect(() => sceneOf(field, '-umin 2 -umax 1')).toThrow('above its upper end');
  });

  it('rise evenly in lightness by default', () => {
    const linear = (x: number): number => ((x / 255 + 0.055) / 1.055) ** 2.4;
    const lightness = (sceneOf(paraboloid).scale?.colours ?? []).map(
      ([r, g, b]) => 116 * Math.cbrt(0.2126 * linear(r) + 0.7152 * linear(g) + 0.0722 * linear(b)),
    );
    const steps = lightness.slice(1).map((value, i) => value - lightness[i]);
    expect(Math.min(...steps) / Math.max(...steps)).toBeGreaterThan(0.75);
  });

  it('treat a constant as one colour, despite rounding', () => {
    const scene = sceneOf(
      fieldOf(square, 'P3', (x) => x + 0.3 - x),
      '-elevation',
    );
    expect(scene.scale?.colours).toHaveLength(1);
    expect(new Set(scene.surfaces[0].levels)).toEqual(new Set([0.5]));
  });

  it.each(['', '-elevation', '-log', '-nofill'])('set cells with NaN apart %s', (flags) => {
    const scene = sceneOf(
      fieldOf(gridMesh('triangle', 2), 'P2', (x, y) => (x + y === 0 ? Number.NaN : x + 1)),
      flags,
    );
    expect(scene.scale).toMatchObject({ min: 1, max: 2, missing: true });
    expect(new Set(scene.surfaces.find(({ paint }) => paint === 'missing')?.cells)).toEqual(new Set([0, 1]));
    expect([...scene.surfaces, ...scene.lines].every(({ positions }) => positions.every(Number.isFinite))).toBe(true);
  });
});

describe('vectors and tensors', () => {
  const shear = fieldOf(gridMesh('quadrangle', 2), 'P1', (_, y) => [y, 0], 'vector');

  it('deform the mesh, and are probed where they rest', () => {
    const scene = sceneOf(shear, '-true-scale -scale 0.5');
    expect(scene.bounds.max[0]).toBeCloseTo(1.5, 12);
    const { point, components } = prober.probe(shear, viewOf('-true-scale -scale 0.5'), pickAt(scene, [0.7, 0.8, 0]));
    expect([...point, ...components]).toEqual([0.3, 0.8, 0.8, 0].map((x) => expect.closeTo(x, 5)));
  });

  it('become arrows that point along the field and grow with it', () => {
    const scene = sceneOf(shear, '-velocity');
    const vertices = verticesOf(scene, scene.surfaces[1]);
    for (let first = 0; first < vertices.length; first += 8) {
      const arrow = minus(vertices[first + 6], middleOf({ min: vertices[first], max: vertices[first + 1] }));
      const y = vertices[first + 6][1];
      expect(norm(plus(arrow, [y, 0, 0], (-1.15 * SMALL.width * scene.unit) / 27))).toBeLessThan(1e-6);
    }
  });

  it('show a component or the norm', () => {
    const tensor = fieldOf(square, 'P1', (x) => [1, 2 * x, 4], 'tensor');
    expect([sceneOf(tensor, '-comp 10'), sceneOf(tensor)].map(({ scale }) => scale?.max)).toEqual([2, 5]);
    expect(() => sceneOf(tensor, '-comp 2')).toThrow('expected one of 00, 01, 11');
    expect(() => sceneOf(paraboloid, '-comp 0')).toThrow('a scalar field has no components');
  });
});

describe('meshes and probes', () => {
  const named = withBoundaries(gridMesh('triangle', 3), (x) => (x === 0 ? 'left' : 'rest'));

  it('name the boundary under the pointer', () => {
    const scene = sceneOf(named);
    expect(scene.parts.map(({ name }) => name).sort()).toEqual(['left', 'rest']);
    expect([0.005, 0.5, 1].map((x) => pickAt(scene, [x, 0.4, 0]).part?.name)).toEqual(['left', undefined, 'rest']);
  });

  it('restrict a field to a domain', () => {
    expect(
      sceneOf(
        fieldOf(named, 'P2d', (x, y) => x + y * y),
        '-domain left',
      ).scale,
    ).toMatchObject({ min: 0, max: expect.closeTo(1, 12) });
    expect(sceneOf(named, '-domain sides').lines).not.toHaveLength(0);
  });

  it.each([
    ['', [0.3, 0.6, 0]],
    ['-elevation -true-scale -tilt 80', [0.3, 0.6, 0.45]],
    ['-cut -normal 0 1 -origin 0 0.6', [0.3, 0, 0]],
  ] as const)('give the exact value "%s"', (flags, place) => {
    const { point, value } = prober.probe(paraboloid, viewOf(flags), pickAt(sceneOf(paraboloid, flags), place));
    expect(point).toEqual([expect.closeTo(0.3, 2), expect.closeTo(0.6, 2)]);
    expect(value).toBeCloseTo(point[0] ** 2 + point[1] ** 2, 12);
  });

  it('profile a line, with gaps outside the mesh', () => {
    const { distances, values } = prober.lineProfile(paraboloid, viewOf(''), [0, 0.5, 0], [2, 0.5, 0], 5);
    expect([[...distances], [...values]]).toEqual([
      [0, 0.5, 1, 1.5, 2],
      [0.25, 0.5, 1.25].map((x) => expect.closeTo(x, 12)).concat(Number.NaN, Number.NaN),
    ]);
  });

  it('stand an elevation on a topography from another mesh', () => {
    const ground = fieldOf(
      warped(gridMesh('quadrangle', 3), 1, (x, y) => [2 * x, 2 * y]),
      'P1',
      (x) => 10 + x,
    );
    const scene = buildScene(
      fieldOf(square, 'P1', (_, y) => y),
      viewOf('-true-scale'),
      SMALL,
      ground,
    );
    expect(worst(scene, verticesOf(scene, scene.surfaces[0]), (x, y, z) => z - 10 - x - y)).toBeLessThan(0.01);
  });
});
