import { OPERATION_CODES, type Operation, type Program } from '../kernels/program.js';
import { ancestors, type Scalar } from './graph.js';

export interface Compiled {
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

/** The operations in order, with a product that only feeds one sum fused into it. */
function schedule(scalars: readonly Scalar[], outputs: readonly Scalar[]): Instruction[] {
  const uses = new Map<Scalar, number>();
  for (const used of [...outputs, ...scalars.flatMap((s) => s.args)]) uses.set(used, (uses.get(used) ?? 0) + 1);
  const fused = new Set<Scalar>();
  const instructions: Instruction[] = [];
  for (const result of scalars) {
    const { op, args } = result;
    if (op === 'constant' || op === 'input') continue;
    const fusable = (arg: Scalar): boolean =>
      op === 'add' && arg.op === 'multiply' && uses.get(arg) === 1 && arg.degree > 0 === result.degree > 0;
    const i = args.findIndex(fusable);
    if (i >= 0) fused.add(args[i]);
    instructions.push(
      i < 0 ? { result, op, args } : { result, op: 'multiplyAdd', args: [...args[i].args, args[1 - i]] },
    );
  }
  return instructions.filter(({ result }) => !fused.has(result));
}

/** Compiles scalars to register code. What is the same throughout a cell is computed once per cell. */
export function compile(outputs: readonly Scalar[]): Compiled {
  const scalars = ancestors(outputs);
  const constants = scalars.filter((scalar) => scalar.op === 'constant');
  const inputs = scalars.filter((scalar) => scalar.op === 'input');
  const registers = new Map([...constants, ...inputs].map((scalar, i) => [scalar, i]));
  const register = (scalar: Scalar): number => registers.get(scalar) as number;
  const instructions = schedule(scalars, outputs);
  const perPoint = instructions.filter(({ result }) => result.degree > 0);
  const neededAtEveryPoint = perPoint.flatMap(({ args }) => args).filter((arg) => arg.degree === 0);
  const kept = new Set([...constants, ...inputs, ...outputs, ...neededAtEveryPoint]);
  const free: number[] = [];
  let registerCount = registers.size;

  // A result never shares a register with its own arguments, so the addon may assume that they do not overlap.
  const encode = (code: readonly Instruction[]): Int32Array => {
    const lastUse = new Map(code.flatMap(({ args }, i) => args.map((arg) => [arg, i] as const)));
    const words = new Int32Array(5 * code.length);
    for (const [i, { result, op, args }] of code.entries()) {
      registers.set(result, free.pop() ?? registerCount++);
      const [a, b = a, c = a] = args.map(register);
      words.set([OPERATION_CODES.indexOf(op), register(result), a, b, c], 5 * i);
      for (const arg of new Set(args)) if (lastUse.get(arg) === i && !kept.has(arg)) free.push(register(arg));
    }
    return words;
  };
  const code = {
    perCell: encode(instructions.filter(({ result }) => result.degree === 0)),
    perPoint: encode(perPoint),
  };
  const program = { registerCount, constants: Float64Array.from(constants, (scalar) => scalar.value), ...code };
  return { program, inputs, register };
}
