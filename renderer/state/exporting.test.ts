import { expect, it, vi } from 'vitest';
import { printSize } from '../stage/pane-size.js';
import { frameTitles } from './exporting.js';

vi.mock('../host/client.js', () => ({}));
vi.mock('./feedback.js', () => ({}));
vi.mock('./files.js', () => ({}));
vi.mock('./saving.js', () => ({}));

it('tells the frames of an animation apart', () => {
  const titles = (...values: number[]) => frameTitles({ key: 't', values }, null);
  expect(titles(1000, 1000.01, 1000.02)).toEqual(['t = 1000', 't = 1000.01', 't = 1000.02']);
  expect(titles(0, 0.1 + 0.2, 5000, 5000.001)).toEqual(['t = 0', 't = 0.3', 't = 5000', 't = 5000.001']);
  expect(frameTitles({ key: 'step', values: [1 / 3, 1] }, 'Wall')).toEqual(['Wall, step = 0.3333', 'Wall, step = 1']);
});

it('suggests a size in the shape of the pane', () => {
  const sizes = [undefined, { width: 900, height: 450 }, { width: 300, height: 500 }, { width: 2000, height: 100 }];
  expect(sizes.map((size) => Object.values(printSize(size)).join(' '))).toEqual([
    '1600 1200',
    '1600 800',
    '960 1600',
    '1600 400',
  ]);
});
