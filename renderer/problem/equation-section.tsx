// The panel's first section: the equation, its class and its data, all from the physics module's tables.
import { useState } from 'react';
import { CLASSES } from '../../core/physics/classes.js';
import { type CoefficientKey, isCoefficientKey } from '../../core/physics/key.js';
import { keysOfUnknowns, type Physics } from '../../core/physics/physics.js';
import { Choice, Section } from '../panels/controls.js';
import { hasNoData } from './catalogue.js';
import { Definitions } from './definitions.js';
import { equationOf } from './equation.js';
import { FormulaField } from './fields.js';
import { useForm } from './form.js';
import { Mathematics } from './mathematics.js';

const CHOICES = CLASSES.map(({ name, label }) => [name, label] as const);

/** The data that a class always shows, the terms that appear when they are wanted, and the rest. */
export function dataOf(physics: Physics) {
  const { keys, inTime } = physics;
  const own = Object.values(keys).filter(isCoefficientKey);
  return {
    main: [
      ...keysOfUnknowns(physics, 'source'),
      ...(inTime ? keysOfUnknowns(physics, 'initial') : []),
      ...own.filter(({ optional }) => !optional),
    ],
    optional: own.filter(({ optional }) => optional),
    guesses: inTime ? [] : keysOfUnknowns(physics, 'initial'),
    exact: keysOfUnknowns(physics, 'exact'),
  };
}

/** `fallback` says what data is where none is given. */
export function EquationSection({ fallback }: { fallback: string }) {
  const { values, physics, mesh, changeClass } = useForm();
  const { main, optional, guesses, exact } = dataOf(physics);
  const isGiven = ({ name }: CoefficientKey) => values.entry(name) !== undefined;
  // A term that has been in view stays there, so that clearing it moves nothing under the pointer.
  const [wanted, setWanted] = useState<readonly CoefficientKey[]>([]);
  const present = optional.filter((term) => !wanted.includes(term) && isGiven(term));
  if (present.length > 0) setWanted([...wanted, ...present]);
  const hidden = optional.filter((term) => !wanted.includes(term));
  // A first guess matters once there is a nonlinear term, which is an optional load.
  const needsGuess = [...guesses, ...optional.filter(({ purpose }) => purpose === 'load')].some(isGiven);
  const placeholderOf = (key: CoefficientKey) => {
    if (key.purpose === 'exact') return key === exact[0] && hasNoData(values) ? "ALBERTA's Gaussian" : 'unknown';
    return key.default === undefined ? fallback : undefined;
  };
  return (
    <Section title="Equation">
      <div className="equation" role="math" aria-label="The equation">
        <Mathematics latex={equationOf(values, physics, mesh !== undefined && mesh.dimension < mesh.worldDimension)} />
      </div>
      <Choice label="Class" value={physics.name} choices={CHOICES} onChange={changeClass} />
      {[...main, ...optional, ...(needsGuess ? guesses : []), ...exact]
        .filter((key) => !hidden.includes(key))
        .map((key) => (
          <FormulaField
            key={key.name}
            name={key.name}
            label={key.label}
            symbol={key.symbol}
            placeholder={placeholderOf(key)}
          />
        ))}
      <Definitions>
        {hidden.length > 0 && (
          <button type="button" className="link" onClick={() => setWanted([...wanted, ...hidden])}>
            More terms
          </button>
        )}
      </Definitions>
    </Section>
  );
}
