/**
 * From scalars of a graph to straight-line code on registers. The graph lists arguments before results, so its order is
 * the order of the code. Registers are handed out in one pass, and each is free again after its last use, as in the
 * linear scan of Poletto and Sarkar (ACM Trans. Program. Lang. Syst., 1999). Few registers keep a batch in the cache.
 *
 * A library program compiles at every call, so what is known of each scalar is kept in arrays by its `id`.
 */
import { OPERATION_NUMBERS, type Operation, type Program } from '../kernels/program.js';
import { ancestors, type Scalar } from './graph.js';

export interface RegisterCode {
  /** Its first registers hold the constants, and the next ones the inputs. */
  readonly program: Program;
  /** The inputs that the program reads, to be put in their registers before it runs. */
  readonly inputs: readonly Scalar[];
  /** The register of an input or an output. */
  register(scalar: Scalar): number;
}

interface Instruction {
  readonly result: Scalar;
  readonly op: Operation;
  readonly args: readonly Scalar[];
}

const isOperation = ({ op }: Scalar): boolean => op !== 'constant' && op !== 'input';

/** The operations in order, with a product that only feeds one sum fused into it. */
function schedule(scalars: readonly Scalar[], uses: readonly number[]): Instruction[] {
  const instructions: Instruction[] = [];
  const fused = new Set<Scalar>();
  // A product that is the same at all points stays apart from a sum that is not, so that it is computed once.
  const fuses = (term: Scalar, sum: Scalar): boolean =>
    term.op === 'multiply' && uses[term.id] === 1 && term.degree > 0 === sum.degree > 0;
  for (const result of scalars.filter(isOperation)) {
    const { op, args } = result;
    const i = op !== 'add' ? -1 : fuses(args[0], result) ? 0 : fuses(args[1], result) ? 1 : -1;
    if (i < 0) {
      instructions.push({ result, op: op as Operation, args });
      continue;
    }
    fused.add(args[i]);
    instructions.push({ result, op: 'multiplyAdd', args: [args[i].args[0], args[i].args[1], args[1 - i]] });
  }
  return instructions.filter(({ result }) => !fused.has(result));
}

/** Compiles scalars to register code. What is the same throughout a cell is computed once per cell. */
export function programOf(outputs: readonly Scalar[]): RegisterCode {
  const scalars = ancestors(outputs);
  const ids = (scalars.at(-1)?.id ?? 0) + 1;
  // How often each scalar is still to be read. An output is read after the program, so its count never runs out.
  const uses = new Array<number>(ids).fill(0);
  for (const output of outputs) uses[output.id]++;
  for (const { args } of scalars) for (let i = 0; i < args.length; i++) uses[args[i].id]++;

  const constants = scalars.filter((scalar) => scalar.op === 'constant');
  const inputs = scalars.filter((scalar) => scalar.op === 'input');
  const registers = new Array<number>(ids).fill(0);
  let registerCount = 0;
  for (const scalar of constants.concat(inputs)) registers[scalar.id] = registerCount++;

  // A result never shares a register with its own arguments, so the addon may assume that they do not overlap.
  const free: number[] = [];
  const encode = (code: readonly Instruction[]): Int32Array => {
    const words = new Int32Array(5 * code.length);
    for (let at = 0; at < code.length; at++) {
      const { result, op, args } = code[at];
      registers[result.id] = free.pop() ?? registerCount++;
      words[5 * at] = OPERATION_NUMBERS[op];
      words[5 * at + 1] = registers[result.id];
      for (let i = 0; i < 3; i++) words[5 * at + 2 + i] = registers[args[i < args.length ? i : 0].id];
      for (let i = 0; i < args.length; i++) {
        // What the cell's code leaves for the points is read again at each of them.
        const lasts = !isOperation(args[i]) || (args[i].degree === 0 && result.degree > 0);
        if (!lasts && --uses[args[i].id] === 0) free.push(registers[args[i].id]);
      }
    }
    return words;
  };
  const instructions = schedule(scalars, uses);
  const perCell = encode(instructions.filter(({ result }) => result.degree === 0));
  const perPoint = encode(instructions.filter(({ result }) => result.degree > 0));
  const values = new Float64Array(constants.map((scalar) => scalar.value));
  return {
    program: { registerCount, constants: values, perCell, perPoint },
    inputs,
    register: ({ id }) => registers[id],
  };
}
