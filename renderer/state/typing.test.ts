import { redo, undo, undoDepth } from '@codemirror/commands';
import fc from 'fast-check';
import { afterEach, beforeEach, expect, it, vi } from 'vitest';
import { Values } from '../../core/problem/values.js';
import { endTyping, keyBeingTyped, newProblem, runOnText, setKeys } from './editing.js';
import { type ProblemState, setState, type Tab, tabById } from './store.js';

vi.mock('../host/browser.js', () => ({ browserHost: () => ({}) }));
vi.mock('./feedback.js', () => ({ complain: () => {} }));
vi.mock('../host/client.js', async (original) => {
  vi.stubGlobal('window', {});
  return { ...(await original<object>()), ask: async () => ({ warnings: [], included: {} }) };
});

const START = 'diffusion[a]: 1\nsource: 1\n';

function open(): void {
  setState({ tabs: [1, 2].map((id) => ({ id, path: `/${id}.dat`, problem: newProblem(START, 'file') }) as Tab) });
}

const problem = (id = 1) => tabById(id)?.problem as ProblemState;

function typeOut(key: string, text: string, first: 'begins' | 'continues' = 'begins'): void {
  for (let end = 1; end <= text.length; end++) setKeys(1, { [key]: text.slice(0, end) }, end > 1 ? 'continues' : first);
}

beforeEach(() => {
  vi.useFakeTimers();
  open();
});
afterEach(() => void vi.useRealTimers());

it('keeps an earlier edit when a field is typed in, undone, typed in and undone again', () => {
  typeOut('diffusion[a]', '0.04');
  typeOut('source', 'sinn(x)');
  runOnText(1, undo);
  typeOut('source', 'sin(x', 'continues');
  runOnText(1, undo);
  expect(problem().text).toBe('diffusion[a]: 0.04\nsource: 1\n');
});

it('makes no step of typing that ends where it began, and joins nothing to the step before it', () => {
  typeOut('diffusion[a]', '7');
  typeOut('source', '12');
  setKeys(1, { source: '1' }, 'continues');
  expect(undoDepth(problem().editor)).toBe(1);
  setKeys(1, { source: '13' }, 'continues');
  runOnText(1, undo);
  expect(problem().text).toBe('diffusion[a]: 7\nsource: 1\n');
});

it('removes an emptied line in the step that emptied it, and only while that step is the last', () => {
  setKeys(1, { source: '' }, 'begins');
  endTyping(1, 'source');
  expect([problem().text, undoDepth(problem().editor)]).toEqual(['diffusion[a]: 1\n', 1]);
  expect(keyBeingTyped(problem().editor)).toBeUndefined();
  typeOut('source', '2');
  runOnText(1, undo);
  endTyping(1, 'source');
  runOnText(1, redo);
  expect(new Values(problem().text).get('source')).toBe('2');
});

it('checks every tab that was edited', async () => {
  for (const id of [1, 2]) setKeys(id, { source: '5' });
  await vi.runAllTimersAsync();
  for (const id of [1, 2]) expect(problem(id).checkedText).toContain('source: 5');
});

it('has one step for each unbroken visit to a field, whatever happens in between', () => {
  const action = fc.record({
    id: fc.constantFrom(1, 1, 1, 2),
    what: fc.constantFrom('begins', 'continues', 'continues', 'continues', 'leave', 'choose', 'undo', 'redo'),
    key: fc.constantFrom('source', 'source', 'let k', 'let K'),
    value: fc.constantFrom('', '1', '12', 'x'),
  });
  const property = fc.property(fc.array(action, { maxLength: 40, size: 'max' }), (actions) => {
    open();
    type History = { past: string[]; now: string; future: string[] };
    const models = [0, 1, 2].map(() => ({
      history: { past: [], now: START, future: [] } as History,
      visit: undefined as { key: string; start: History } | undefined,
    }));
    const after = (start: History, now: string) =>
      now === start.now ? start : { past: [...start.past, start.now], now, future: [] };
    for (const { id, what, key, value } of actions) {
      const model = models[id];
      const { past, now, future } = model.history;
      if (what === 'undo' || what === 'redo') {
        runOnText(id, what === 'undo' ? undo : redo);
        if (what === 'undo' && past.length > 0)
          model.history = { past: past.slice(0, -1), now: past[past.length - 1], future: [now, ...future] };
        if (what === 'redo' && future.length > 0)
          model.history = { past: [...past, now], now: future[0], future: future.slice(1) };
        if (model.history.now !== now) model.visit = undefined;
      } else if (what === 'choose') {
        setKeys(id, { [key]: value });
        model.history = after(model.history, problem(id).text);
        if (model.history.now !== now) model.visit = undefined;
      } else if (what === 'leave') {
        endTyping(id, key);
        if (model.visit?.key === key)
          [model.history, model.visit] = [after(model.visit.start, problem(id).text), undefined];
      } else {
        setKeys(id, { [key]: value }, what);
        if (what === 'begins' || model.visit?.key !== key) model.visit = { key, start: model.history };
        model.history = after(model.visit.start, problem(id).text);
        expect(new Values(problem(id).text).get(key) ?? '').toBe(value);
      }
      expect([problem(id).text, undoDepth(problem(id).editor)]).toEqual([model.history.now, model.history.past.length]);
    }
  });
  fc.assert(property, { seed: 13, numRuns: 300 });
});
