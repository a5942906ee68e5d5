import { expect, it } from 'vitest';
import { DEFAULT_CAMERA } from '../core/view/options.js';
import { readLaunch } from './launch.js';

const read = (line: string) => readLaunch(line.split(' '));

it('gives each picture its own options, and all one camera', () => {
  expect(read('--show=u,a\\,b -log -zoom 2 --for a,b --unset legend -tilt 5 -title --x=y')).toEqual({
    files: [],
    settings: [],
    show: ['u', 'a,b'],
    view: { logScale: true, camera: { ...DEFAULT_CAMERA, zoom: 2, tilt: 5 } },
    views: [{ quantity: 'a,b', view: { label: null, title: '--x=y' } }],
  });
});

it('solves for --steps and probes for --line', () => {
  expect(read('--steps 3 --line -1:2,1e-3')).toMatchObject({
    solve: true,
    steps: 3,
    probe: true,
    line: { from: [-1, 0, 0], to: [2, 0.001, 0] },
  });
});

it.each(['--steps 0', '--steps 1.5', '--line 0,0', '--line 0,:1,1', '--line 0:1,2,3,4', '--unset zoom', '--for'])(
  'refuses %s',
  (line) => expect(() => read(line)).toThrow(line.split(' ')[0]),
);
