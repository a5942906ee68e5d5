/** An adaptive loop integrates the same formulas on mesh after mesh. Their jobs differ in their arrays only. */
import { type Formula, nodesOf } from '../../formula/tree.js';
import type { Job } from '../../kernels/jobs.js';
import { Argument } from '../expression.js';
import { Field } from '../field.js';
import type { Group } from './groups.js';
import { geometryOf, type Nodal, vertexNodesOf } from './view.js';

type Source = Pick<Nodal, 'cellNodes' | 'nodeCount' | 'values'>;
type Operand = Field | Argument;

/** Makes the job anew for other items and sources. It holds no array of a mesh or field. */
type Template = (group: Group, sources: readonly Source[]) => Job | undefined;

const MOST_TEMPLATES = 64;
/** The tables of wider elements are too large to keep. */
const WIDEST = 35;

/** The most recently used comes last. */
const templates = new Map<string, Template>();

/** All that a node's expansion depends on besides its arguments; undefined if that cannot be told. */
function describeNode(node: Formula, group: Group, operands: Operand[]): string | number | undefined {
  if (node.type === 'number') return node.value;
  if (node.type === 'chain') return node.operators.join();
  if (node.type === 'macro') return node.key;
  if (node.type !== 'operand') return node.type === 'list' ? '' : node.name;
  const { value } = node;
  if (!(value instanceof Field || value instanceof Argument)) return undefined;
  const { mesh, approximation, valued, components } = value.space;
  if (mesh !== group.placements[0].mesh) return undefined;
  if (!operands.includes(value)) operands.push(value);
  return [
    operands.indexOf(value),
    value instanceof Field ? 'field' : value.role,
    approximation,
    valued,
    components,
  ].join();
}

function describeGroup({ kind, placements }: Group): string {
  const { worldDimension, coordinateSystem, geometry, gluing, blocks } = placements[0].mesh;
  const places = placements.map(({ block, corners, turns }) => `${blocks[block].kind} ${corners} ${!turns}`);
  return [kind, worldDimension, coordinateSystem, geometry.order, !gluing, ...places].join(' ');
}

function sourcesOf(group: Group, operands: readonly Operand[]): Source[] {
  const { mesh } = group.placements[0];
  return [
    geometryOf(mesh),
    vertexNodesOf(mesh),
    ...operands.map((operand) => ({
      cellNodes: operand.space.cellNodes,
      nodeCount: operand.space.nodeCount,
      values: operand instanceof Field ? operand.values : undefined,
    })),
  ];
}

/** A job fetches a shared array once, so it fits only where the same ones are shared. */
function describeSharing({ placements }: Group, sources: readonly Source[]): number[] {
  return sources.flatMap(({ cellNodes, nodeCount, values }) => [
    sources.findIndex((other) => other.values === values),
    sources.findIndex((other) => other.nodeCount === nodeCount && other.cellNodes[0] === cellNodes[0]),
    ...placements.map(({ block }) => sources.findIndex((other) => other.cellNodes[block] === cellNodes[block])),
  ]);
}

function templateOf(job: Job, { placements }: Group, sources: readonly Source[]): Template | undefined {
  const gathers = job.gathers.map(({ nodes, nodeCount, cells, turns, width, turnTable }) => {
    const side = placements.findIndex((at) => at.cells === cells);
    const block = placements[side]?.block;
    const source = sources.findIndex((each) => each.cellNodes[block] === nodes && each.nodeCount === nodeCount);
    return { side, source, turned: turns !== undefined, width, turnTable };
  });
  const inputs = job.inputs.map(({ values, ...rest }) => ({
    ...rest,
    source: sources.findIndex((each) => each.values === values),
  }));
  if ([...gathers, ...inputs].some(({ source }) => source < 0) || gathers.some(({ width }) => width > WIDEST))
    return undefined;
  return filling({ ...job, gathers: [], inputs: [] }, gathers, inputs);
}

/** Apart from `templateOf`, whose scope would keep the first mesh alive. */
function filling(
  bare: Job,
  gathers: readonly { side: number; source: number; turned: boolean; width: number; turnTable?: Int32Array }[],
  inputs: readonly (Omit<Job['inputs'][number], 'values'> & { source: number })[],
): Template {
  return ({ count, placements }, sources) => ({
    ...bare,
    count,
    gathers: gathers.map(({ side, source, turned, width, turnTable }) => {
      const { block, cells, turns } = placements[side];
      const { cellNodes, nodeCount } = sources[source];
      return { nodes: cellNodes[block], width, nodeCount, cells, turns: turned ? turns : undefined, turnTable };
    }),
    // A spread that gains a property gets a new hidden class each time, which only a full collection frees.
    inputs: inputs.map(({ register, gather, components, component, table, source }) => {
      return { register, gather, components, component, table, values: sources[source].values as Float64Array };
    }),
  });
}

const NO_JOB: Template = () => undefined;

/** The job that `compile` makes of a term on a group. `purpose` names all else that it depends on. */
export function reuse<J extends Job | undefined>(purpose: string, term: Formula, group: Group, compile: () => J): J {
  const nodes = nodesOf(term);
  const numbers = new Map(nodes.map((node, i) => [node, i]));
  const operands: Operand[] = [];
  const lines = [purpose, describeGroup(group)];
  for (const node of nodes) {
    const own = describeNode(node, group, operands);
    if (own === undefined) return compile();
    lines.push(`${node.type} ${own} ${'args' in node ? node.args.map((arg) => numbers.get(arg)) : ''}`);
  }
  const sources = sourcesOf(group, operands);
  const key = `${lines.join('\n')}\n${describeSharing(group, sources)}`;
  const known = templates.get(key);
  const job = known ? (known(group, sources) as J) : compile();
  const template = known ?? (job ? templateOf(job, group, sources) : NO_JOB);
  templates.delete(key);
  if (template !== undefined) templates.set(key, template);
  if (templates.size > MOST_TEMPLATES) templates.delete(templates.keys().next().value as string);
  return job;
}
