import { Button } from '@mantine/core';
import { useCallback, useMemo, useState } from 'react';
import { splitKey } from '../../core/formats/dat-key.js';
import { belongsTo } from '../../core/problem/key-names.js';
import { KEYS } from '../../core/problem/keys.js';
import type { ProblemKind } from '../../core/problem/types.js';
import { Values } from '../../core/problem/values.js';
import { fileName, MESH_EXTENSIONS } from '../../core/protocol/commands.js';
import { Choice, Row, Section } from '../panels/controls.js';
import { draftOf, endTyping, keyBeingTyped, replaceText, setKeys } from '../state/editing.js';
import { complain } from '../state/feedback.js';
import { chooseFiles } from '../state/files.js';
import type { ProblemState, Tab } from '../state/store.js';
import { Boundaries } from './boundaries.js';
import { choiceOf, describeKey, hasNoData, isDerived, KINDS, keepingKind, kindOf } from './catalogue.js';
import { changeClass } from './class-change.js';
import { decidesConditions } from './conditions.js';
import { Definitions } from './definitions.js';
import { equationOf } from './equation.js';
import { FormulaField, KeyField } from './fields.js';
import { type Form, FormContext, useForm } from './form.js';
import { Mathematics } from './mathematics.js';
import { Messages } from './messages.js';
import { type Datum, Regions } from './regions.js';
import { Strays } from './strays.js';

const SOURCE: Datum = ['source', 'Source', 'f'];
const REACTION: Datum = ['reaction', 'Reaction', 'c'];
const SCALAR_TERMS: Datum[] = [
  ['diffusion', 'Diffusion', 'A'],
  ['convection', 'Convection', 'b'],
  REACTION,
  ['nonlinear term', 'Nonlinear term', 'N'],
];

/** The data that a class always shows, and the terms that appear when they are wanted. */
const DATA: Record<ProblemKind, { main: Datum[]; optional: Datum[] }> = {
  elliptic: { main: [SOURCE], optional: SCALAR_TERMS },
  heat: { main: [SOURCE, ['initial value', 'Initial value', 'u_0']], optional: SCALAR_TERMS },
  stokes: {
    main: [
      ['source', 'Force', 'f'],
      ['viscosity', 'Viscosity', '\\nu'],
    ],
    optional: [REACTION],
  },
  elasticity: {
    main: [
      ['source', 'Load', 'f'],
      ['young modulus', "Young's modulus", 'E'],
      ['poisson ratio', "Poisson's ratio", '\\nu'],
    ],
    optional: [REACTION],
  },
};

const EXACT: Datum[] = [
  ['exact solution', 'Exact solution', 'u'],
  ['exact pressure', 'Exact pressure', 'p'],
];
const GUESS: Datum = ['initial value', 'First guess', 'u_0'];

const exactOf = (kind: ProblemKind): Datum[] => EXACT.filter(([key]) => belongsTo(describeKey(key), kind));

function Equation({ fallback }: { fallback: string }) {
  const { values, kind, mesh, changeClass } = useForm();
  const { main, optional } = DATA[kind];
  // A term that has been in view stays there, so that clearing it moves nothing under the pointer.
  const [wanted, setWanted] = useState<readonly Datum[]>([]);
  const present = optional.filter((term) => !wanted.includes(term) && values.entry(term[0]));
  if (present.length > 0) setWanted([...wanted, ...present]);
  const hidden = optional.filter((term) => !wanted.includes(term));
  const guess = kind === 'elliptic' && (values.entry('nonlinear term') || values.entry('initial value')) ? [GUESS] : [];
  const placeholders: Record<string, string> = {
    source: fallback,
    'initial value': fallback,
    'exact solution': hasNoData(values) ? "ALBERTA's Gaussian" : 'unknown',
    'exact pressure': 'unknown',
  };
  return (
    <Section title="Equation">
      <div className="equation" role="math" aria-label="The equation">
        <Mathematics latex={equationOf(values, kind, mesh !== undefined && mesh.dimension < mesh.worldDimension)} />
      </div>
      <Choice label="Class" value={kind} choices={KINDS} onChange={changeClass} />
      {[...main, ...optional, ...guess, ...exactOf(kind)]
        .filter((datum) => !hidden.includes(datum))
        .map(([key, label, symbol]) => (
          <FormulaField key={key} name={key} label={label} symbol={symbol} placeholder={placeholders[key]} />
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

const STRATEGY_KEYS: Record<string, readonly [key: string, label: string]> = {
  doerfler: ['theta', 'Share θ'],
  maximum: ['MS_gamma', 'Threshold γ'],
  equidistribution: ['ES_theta', 'Threshold θ'],
  gers: ['GERS_theta_star', 'Reduction θ*'],
};

function Marking({ prefix, label }: { prefix: string; label: string }) {
  const { values, kind } = useForm();
  const detail = STRATEGY_KEYS[choiceOf(values, `${prefix}->strategy`, kind)];
  return (
    <>
      <KeyField name={`${prefix}->strategy`} label={label} />
      {detail && <KeyField key={detail[0]} name={`${prefix}->${detail[0]}`} label={detail[1]} />}
    </>
  );
}

function Accuracy() {
  const { values, kind, set } = useForm();
  const degree = values.get('polynomial degree') ?? (kind === 'stokes' ? '2' : '1');
  const degrees = new Set([...(kind === 'stokes' ? [] : ['1']), '2', '3', '4', degree]);
  return (
    <Section title="Accuracy">
      <Choice
        label="Degree"
        value={degree}
        choices={[...degrees].map((p) => [p, kind === 'stokes' ? `P${p}–P${Number(p) - 1}` : `P${p}`] as const)}
        onChange={(next) => set({ 'polynomial degree': next })}
      />
      <KeyField name="adapt->tolerance" label="Tolerance" />
      <KeyField name="adapt->max_dofs" label="Most unknowns" placeholder="no limit" />
      <Marking prefix={kind === 'heat' ? 'adapt->space' : 'adapt'} label="Marking" />
      {kind === 'heat' ? (
        <KeyField name="adapt->space->coarsen_allowed" label="Coarsen" />
      ) : (
        <KeyField name="adapt->max_iteration" label="Most steps" />
      )}
      {kind === 'elliptic' && <KeyField name="estimator" label="Estimator" />}
      {kind !== 'heat' && <KeyField name="error norm" label="Norm" />}
      {kind === 'elliptic' && <Goal />}
    </Section>
  );
}

function MeshSection() {
  const { values, mesh, set } = useForm();
  const name = values.get('macro file name');
  const choose = () =>
    chooseFiles(MESH_EXTENSIONS)
      .then(([path]) => path && set({ 'macro file name': path }))
      .catch(complain);
  return (
    <Section title="Mesh" open={mesh === undefined}>
      <Row label="File">
        {(id) => (
          <Button id={id} variant="default" fw={400} title={name} aria-label="Choose the mesh file" onClick={choose}>
            {name ? fileName(name) : 'Choose…'}
          </Button>
        )}
      </Row>
      <KeyField name="global refinements" label="Refine at the start" />
      <KeyField name="level set" label="Project to level set" placeholder="none" />
      {values.linesOf('level set').length > 0 && <KeyField name="parametric degree" label="Degree of cells" />}
    </Section>
  );
}

/** Keys that have a place of their own above, or that mean nothing in the window. */
const PLACED =
  /^(problem|macro file name|global refinements|polynomial degree|level set|error norm|estimator|goal.*|solver( precon| tolerance| relative tolerance)?|theta|adapt->(space->)?strategy|adapt->(tolerance|max_dofs|end_time|timestep)|.*info|.*->p|WAIT)$/;

function OtherKeys() {
  const { kind } = useForm();
  const keys = KEYS.filter((key) => belongsTo(key, kind) && key.type !== 'formula' && !PLACED.test(key.name));
  return (
    <Section title="All other keys" open={false}>
      {[...new Set(keys.map(({ group }) => group))].map((group) => (
        <fieldset key={group} className="key-group">
          <legend>{group}</legend>
          {keys
            .filter((key) => key.group === group)
            .map(({ name }) => (
              <KeyField key={name} name={name} label={name.replace(/.*->/, '')} />
            ))}
        </fieldset>
      ))}
    </Section>
  );
}

/** The value, or while `held` the last one from before. */
function useHeld<T>(value: T, held: boolean): T {
  const [kept, setKept] = useState(value);
  if (!held && kept !== value) setKept(value);
  return held ? kept : value;
}

export function ProblemPanel({ tab, problem }: { tab: Tab; problem: ProblemState }) {
  const { text, check, checkedText, latestRun, mesh } = problem;
  const { path } = draftOf(tab);
  const values = useMemo(() => new Values(text, check?.included), [text, check?.included]);
  const [marked, setMarked] = useState(0);
  const kind = kindOf(values);
  const fault =
    (checkedText === text ? check?.fault : undefined) ?? (latestRun?.text === text ? latestRun.fault : undefined);
  const typingIn = keyBeingTyped(problem.editor);
  const table = useHeld(problem.conditions, checkedText !== text || decidesConditions(typingIn ?? ''));
  const form: Form = {
    values,
    kind,
    mesh: mesh?.contents,
    fault: fault?.place?.file === path ? fault : undefined,
    typingIn,
    set: (edits, typing) => setKeys(tab.id, keepingKind(values, edits), typing),
    endTyping: useCallback((key) => endTyping(tab.id, key), [tab.id]),
    changeClass: (next) =>
      replaceText(tab.id, changeClass(text, next, mesh?.contents.worldDimension ?? 2, check?.included)),
    countMarked: setMarked,
  };
  const fallback = isDerived(values) ? 'from the exact solution' : '0';
  const regional = [...DATA[kind].main, ...DATA[kind].optional].filter(([key]) => describeKey(key, kind)?.part);
  return (
    <FormContext value={form}>
      <Equation fallback={fallback} />
      <Strays />
      {table && <Boundaries tab={tab} table={table} fallback={fallback} />}
      <Regions tab={tab} data={regional} rare={exactOf(kind)} fallback={fallback} />
      {kind === 'heat' && (
        <Section title="Time">
          <KeyField name="adapt->end_time" label="End time" />
          <KeyField name="adapt->timestep" label="Time step" />
          <KeyField name="adapt->strategy" label="Step control" />
          <KeyField name="theta" label="Scheme θ" />
        </Section>
      )}
      <Accuracy />
      <MeshSection />
      <Section title="Solver" open={false}>
        <KeyField name="solver" label="Method" />
        <KeyField name="solver precon" label="Preconditioner" />
        <KeyField name="solver relative tolerance" label="Relative tolerance" placeholder="automatic" />
        <KeyField name="solver tolerance" label="Absolute tolerance" placeholder="none" />
      </Section>
      <OtherKeys />
      <Messages problem={problem} path={path} withFault={marked === 0 && checkedText === text} />
    </FormContext>
  );
}
