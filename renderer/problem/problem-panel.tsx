// The Problem panel: a parameter file's keys as a form, built from the tables of its class.
import { Button } from '@mantine/core';
import { useCallback, useMemo, useState } from 'react';
import { fileName, MESH_EXTENSIONS } from '../../core/formats/file-names.js';
import { BODY } from '../../core/problem/keys/body.js';
import { KEYS_BY_CLASS } from '../../core/problem/keys/catalogue.js';
import { SOLVER } from '../../core/problem/keys/solvers.js';
import { TIME } from '../../core/problem/keys/time.js';
import { Values } from '../../core/problem/values.js';
import { Row, Section } from '../panels/controls.js';
import { draftOf, endTyping, keyBeingTyped, replaceText, setKeys } from '../state/editing.js';
import { complain } from '../state/feedback.js';
import { chooseFiles } from '../state/files.js';
import type { ProblemState, Tab } from '../state/store.js';
import { AccuracySection } from './accuracy-section.js';
import { Boundaries } from './boundaries.js';
import { isDerived, keepingClass, physicsOf } from './catalogue.js';
import { changeClass } from './class-change.js';
import { decidesConditions } from './conditions.js';
import { dataOf, EquationSection } from './equation-section.js';
import { KeyField } from './fields.js';
import { FormContext, type PanelForm, useForm } from './form.js';
import { Messages } from './messages.js';
import { Regions } from './regions.js';
import { Strays } from './strays.js';

function MeshSection() {
  const { values, mesh, set } = useForm();
  const name = values.get(BODY.macroFile.name);
  const choose = () =>
    chooseFiles(MESH_EXTENSIONS)
      .then(([path]) => path && set({ [BODY.macroFile.name]: path }))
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
      <KeyField name={BODY.refinements.name} label="Refine at the start" />
      <KeyField name={BODY.levelSet.name} label="Project to level set" placeholder="none" />
      {values.linesOf(BODY.levelSet.name).length > 0 && (
        <KeyField name={BODY.curvedDegree.name} label="Degree of cells" />
      )}
    </Section>
  );
}

/** Keys that have a place of their own above, or that mean nothing in the window. */
const PLACED =
  /^(problem|macro file name|global refinements|polynomial degree|level set|error norm|estimator|goal.*|solver( precon| tolerance| relative tolerance)?|theta|adapt->(space->)?strategy|adapt->(tolerance|max_dofs|end_time|timestep)|.*info|.*->p|WAIT)$/;

function OtherKeys() {
  const { physics } = useForm();
  const keys = [...(KEYS_BY_CLASS.get(physics.name)?.values() ?? [])].filter(
    (key) => key.type !== 'formula' && !PLACED.test(key.name),
  );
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
  const physics = physicsOf(values);
  const fault =
    (checkedText === text ? check?.fault : undefined) ?? (latestRun?.text === text ? latestRun.fault : undefined);
  const typingIn = keyBeingTyped(problem.editor);
  const table = useHeld(problem.conditions, checkedText !== text || decidesConditions(typingIn ?? ''));
  const form: PanelForm = {
    values,
    physics,
    mesh: mesh?.contents,
    fault: fault?.place?.file === path ? fault : undefined,
    typingIn,
    set: (edits, typing) => setKeys(tab.id, keepingClass(values, edits), typing),
    endTyping: useCallback((key) => endTyping(tab.id, key), [tab.id]),
    changeClass: (next) =>
      replaceText(tab.id, changeClass(text, next, mesh?.contents.worldDimension ?? 2, check?.included)),
    countMarked: setMarked,
  };
  const fallback = isDerived(values) ? 'from the exact solution' : '0';
  const { main, optional, exact } = dataOf(physics);
  return (
    <FormContext value={form}>
      <EquationSection fallback={fallback} />
      <Strays />
      {table && <Boundaries tab={tab} table={table} fallback={fallback} />}
      <Regions tab={tab} data={[...main, ...optional]} rare={exact} fallback={fallback} />
      {physics.inTime && (
        <Section title="Time">
          <KeyField name={TIME.end.name} label="End time" />
          <KeyField name={TIME.timestep.name} label="Time step" />
          <KeyField name={TIME.strategy.name} label="Step control" />
          <KeyField name={TIME.theta.name} label="Scheme θ" />
        </Section>
      )}
      <AccuracySection />
      <MeshSection />
      <Section title="Solver" open={false}>
        <KeyField name={SOLVER.method.name} label="Method" />
        <KeyField name={SOLVER.preconditioner.name} label="Preconditioner" />
        <KeyField name={SOLVER.relativeTolerance.name} label="Relative tolerance" placeholder="automatic" />
        <KeyField name={SOLVER.tolerance.name} label="Absolute tolerance" placeholder="none" />
      </Section>
      <OtherKeys />
      <Messages problem={problem} path={path} withFault={marked === 0 && checkedText === text} />
    </FormContext>
  );
}
