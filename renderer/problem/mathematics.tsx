// Formulas set as mathematics.
import katex from 'katex';
import { useLayoutEffect, useRef } from 'react';
import { toLatex } from '../../core/formula/latex.js';
import { parseFormula } from '../../core/formula/parse.js';

export function Mathematics({ latex }: { latex: string }) {
  const element = useRef<HTMLSpanElement>(null);
  useLayoutEffect(() => {
    if (element.current) katex.render(latex, element.current, { throwOnError: false, strict: false });
  }, [latex]);
  return <span className="mathematics" ref={element} />;
}

/** Undefined for a formula that is absent or does not parse. */
export function latexOf(formula: string | undefined): string | undefined {
  try {
    return formula === undefined || formula.length > 2000 ? undefined : toLatex(parseFormula(formula));
  } catch {
    return undefined;
  }
}
