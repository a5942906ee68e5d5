import { type Formula, precedence } from './tree.js';

const GREEK =
  /^(alpha|beta|gamma|delta|epsilon|zeta|eta|theta|kappa|lambda|mu|nu|xi|pi|rho|sigma|tau|phi|chi|psi|omega)$/;

const OPERATORS: Readonly<Record<string, string>> = {
  '<=': '\\le',
  '>=': '\\ge',
  '==': '=',
  '!=': '\\ne',
  and: '\\wedge',
  or: '\\vee',
};

const PREFIXES = new Map([
  ['neg', '-'],
  ['not', '\\neg '],
  ['grad', '\\nabla '],
  ['div', '\\nabla\\cdot '],
  ['curl', '\\nabla\\times '],
]);

function nameLatex(name: string): string {
  const [, stem, digits] = /^(.*?)_?(\d*)$/su.exec(name) as RegExpExecArray;
  const plain = stem.replaceAll('_', '\\_');
  const word = GREEK.test(stem)
    ? `\\${stem}`
    : stem === 'normal'
      ? 'n'
      : stem.length > 1
        ? `\\mathit{${plain}}`
        : plain;
  return digits === '' ? `{${word}}` : `{${word}_{${digits}}}`;
}

function part(node: Formula, least: number): string {
  return precedence(node) < least ? `\\left(${toLatex(node)}\\right)` : toLatex(node);
}

function productLatex(args: readonly Formula[], operators: readonly string[]): string {
  const join = (factors: readonly Formula[], alone: boolean): string =>
    factors
      .map((factor, i) => {
        const text = part(factor, alone && factors.length === 1 ? 0 : i === 0 ? 6 : 8);
        return i === 0 ? text : (/^\{*(\d|\\frac)/.test(text) ? '\\cdot ' : '\\,') + text;
      })
      .join('');
  const above = args.filter((_, i) => operators[i - 1] !== '/');
  const below = args.filter((_, i) => operators[i - 1] === '/');
  return below.length === 0 ? join(above, false) : `\\frac{${join(above, true)}}{${join(below, true)}}`;
}

function callLatex(name: string, args: readonly Formula[]): string {
  const [a, b, c] = args;
  if (PREFIXES.has(name)) return PREFIXES.get(name) + part(a, name === 'neg' ? 6 : 8);
  if (name === '^') return `{${part(a, 9)}}^{${toLatex(b)}}`;
  if (name === 'index') return `{${part(a, 9)}}_{${toLatex(b)}}`;
  if (name === 'sqrt') return `\\sqrt{${toLatex(a)}}`;
  if (name === 'abs' || name === 'norm') return `\\left|${toLatex(a)}\\right|`;
  if (name === 'dot' || name === 'ddot') return `${part(a, 7)} ${name === 'dot' ? '\\cdot' : ':'} ${part(b, 7)}`;
  if (name === 'if') {
    return `\\begin{cases}${toLatex(b)} & \\text{if } ${toLatex(a)}\\\\ ${toLatex(c)} & \\text{otherwise}\\end{cases}`;
  }
  return `\\operatorname{${name}}\\!\\left(${args.map(toLatex).join(', ')}\\right)`;
}

/** The formula as mathematics, for KaTeX or a paper. */
export function toLatex(node: Formula): string {
  switch (node.type) {
    case 'number':
      return String(node.value)
        .replace(/e\+?(-?\d+)/, '\\cdot 10^{$1}')
        .replace(/^1\\cdot /, '');
    case 'name':
    case 'operand':
      return nameLatex(node.name);
    case 'list': {
      const rows = node.args.map((row) => (row.type === 'list' ? row.args.map(toLatex).join(' & ') : toLatex(row)));
      return `\\begin{pmatrix}${rows.join('\\\\ ')}\\end{pmatrix}`;
    }
    case 'chain': {
      const own = precedence(node);
      if (own === 6) return productLatex(node.args, node.operators);
      const sign = (i: number): string => (i < 0 ? '' : ` ${OPERATORS[node.operators[i]] ?? node.operators[i]} `);
      return node.args.map((arg, i) => sign(i - 1) + part(arg, own + 1)).join('');
    }
    default:
      return callLatex(node.name, node.args);
  }
}
