import type { ProblemKind } from '../../core/problem/types.js';
import type { Values } from '../../core/problem/values.js';
import { isDerived } from './catalogue.js';
import { latexOf } from './mathematics.js';

/** The equation with just the terms that the problem has. Short data stands in it, longer data by its symbol. */
export function equationOf(values: Values, kind: ProblemKind, surface: boolean): string {
  const byParts = (key: string) => values.linesOf(key).some(({ part, value }) => part && value);
  const has = (key: string, neutral = '0') => byParts(key) || (values.get(key) ?? neutral) !== neutral;
  const spelled = (key: string, symbol: string, short: RegExp) => {
    const text = values.get(key) ?? '';
    return (!byParts(key) && short.test(text) && latexOf(text)) || symbol;
  };
  const number = /^[\d.]{1,5}$/;
  const derived = isDerived(values);
  const source = has('source') || (derived && !values.get('source')) ? spelled('source', 'f', /^[^[]{1,14}$/) : '0';
  const reaction = has('reaction') ? ` + ${spelled('reaction', 'c', number)}\\,u` : '';
  if (kind === 'stokes') return `-\\nu\\,\\Delta u${reaction} + \\nabla p = ${source},\\quad \\nabla\\cdot u = 0`;
  if (kind === 'elasticity') {
    return `\\begin{gathered}-\\nabla\\cdot\\sigma${reaction} = ${source}\\\\ \\sigma = 2\\mu\\,\\varepsilon(u) + \\lambda\\,(\\nabla\\cdot u)\\,I\\end{gathered}`;
  }
  const on = surface ? '_\\Gamma' : '';
  return [
    kind === 'heat' ? '\\partial_t u' : '',
    has('diffusion', '1') ? `-\\nabla${on}\\cdot(A\\,\\nabla${on} u)` : `-\\Delta${on} u`,
    has('convection') ? ` + b\\cdot\\nabla${on} u` : '',
    reaction,
    has('nonlinear term') ? ` + ${spelled('nonlinear term', 'N(u)', /^[^[-][^[]{0,7}$/)}` : '',
    ` = ${source}`,
  ].join('');
}
