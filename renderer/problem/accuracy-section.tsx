// The panel's section on elements, marking and the estimator. What a class is offered follows from its traits.
import { splitKey } from '../../core/formats/dat-key.js';
import { leastDegree, traitsOf } from '../../core/physics/physics.js';
import { ADAPT, ESTIMATOR, type LoopKeys } from '../../core/problem/keys/adaptation.js';
import { BODY } from '../../core/problem/keys/body.js';
import { SPACE_LOOP } from '../../core/problem/keys/time.js';
import { Choice, Section } from '../panels/controls.js';
import { choiceOf } from './catalogue.js';
import { FormulaField, KeyField } from './fields.js';
import { useForm } from './form.js';

/** A goal is integrated over the domain or over one part, which its key names. */
function Goal() {
  const { values, mesh, set } = useForm();
  const key = values.linesOf('goal')[0]?.key ?? 'goal';
  const part = splitKey(key).part ?? '';
  const names = [...new Set([...(mesh?.parts.map(({ name }) => name) ?? []), ...(part ? [part] : [])])];
  return (
    <>
      <FormulaField name={key} label="Goal" symbol="J" placeholder="none" />
      {values.entry(key) && names.length > 0 && !values.entry('goal point') && (
        <Choice
          label="Integrated over"
          value={part}
          choices={[['', 'The domain'], ...names.map((name) => [name, name] as const)]}
          onChange={(name) => set({ [key]: undefined, [name ? `goal[${name}]` : 'goal']: values.get(key) })}
        />
      )}
      {part === '' && <KeyField name="goal point" label="Goal at a point" placeholder="none" />}
    </>
  );
}

/** The one parameter of each strategy that is worth a place here. */
const PARAMETERS: Record<string, readonly [key: keyof LoopKeys, label: string]> = {
  doerfler: ['theta', 'Share θ'],
  maximum: ['msGamma', 'Threshold γ'],
  equidistribution: ['esTheta', 'Threshold θ'],
  gers: ['gersThetaStar', 'Reduction θ*'],
};

function Marking({ loop }: { loop: LoopKeys }) {
  const parameter = PARAMETERS[choiceOf(useForm().values, loop.strategy)];
  return (
    <>
      <KeyField name={loop.strategy.name} label="Marking" />
      {parameter && <KeyField key={parameter[0]} name={loop[parameter[0]].name} label={parameter[1]} />}
    </>
  );
}

export function AccuracySection() {
  const { values, physics, set } = useForm();
  const { inTime, unknowns } = physics;
  const hasGoal = traitsOf(physics).includes('goal');
  const least = leastDegree(physics);
  const degree = values.get(BODY.degree.name) ?? String(least);
  const degrees = new Set([...[1, 2, 3, 4].filter((p) => p >= least).map(String), degree]);
  const elementsOf = (p: string) =>
    unknowns.map(({ degreeBelow }) => `P${degreeBelow ? Number(p) - degreeBelow : p}`).join('–');
  return (
    <Section title="Accuracy">
      <Choice
        label="Degree"
        value={degree}
        choices={[...degrees].map((p) => [p, elementsOf(p)] as const)}
        onChange={(next) => set({ [BODY.degree.name]: next })}
      />
      <KeyField name={ADAPT.tolerance.name} label="Tolerance" />
      <KeyField name={ADAPT.maxDofs.name} label="Most unknowns" placeholder="no limit" />
      <Marking loop={inTime ? SPACE_LOOP : ADAPT} />
      {inTime ? (
        <KeyField name={SPACE_LOOP.coarsenAllowed.name} label="Coarsen" />
      ) : (
        <KeyField name={ADAPT.maxIterations.name} label="Most steps" />
      )}
      {hasGoal && <KeyField name={ESTIMATOR.kind.name} label="Estimator" />}
      {!inTime && <KeyField name={ESTIMATOR.norm.name} label="Norm" />}
      {hasGoal && <Goal />}
    </Section>
  );
}
