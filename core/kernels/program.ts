/** What a program can do, by code. native/src/integrate/program.h has the same list. Truth values are 0 and 1. */
export const OPERATIONS = {
  add: (a: number, b: number): number => a + b,
  subtract: (a: number, b: number): number => a - b,
  multiply: (a: number, b: number): number => a * b,
  divide: (a: number, b: number): number => a / b,
  multiplyAdd: (a: number, b: number, c: number): number => a * b + c,
  negate: (a: number): number => -a,
  less: (a: number, b: number): number => (a < b ? 1 : 0),
  lessOrEqual: (a: number, b: number): number => (a <= b ? 1 : 0),
  equal: (a: number, b: number): number => (a === b ? 1 : 0),
  select: (a: number, b: number, c: number): number => (a !== 0 ? b : c),
  power: Math.pow,
  atan2: Math.atan2,
  abs: Math.abs,
  sqrt: Math.sqrt,
  cbrt: Math.cbrt,
  exp: Math.exp,
  log: Math.log,
  sin: Math.sin,
  cos: Math.cos,
  tan: Math.tan,
  asin: Math.asin,
  acos: Math.acos,
  atan: Math.atan,
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
} satisfies Record<string, (a: number, b: number, c: number) => number>;

export type Operation = keyof typeof OPERATIONS;

/** The number by which an instruction names each operation. */
export const OPERATION_NUMBERS = Object.fromEntries(Object.keys(OPERATIONS).map((op, i) => [op, i])) as Readonly<
  Record<Operation, number>
>;

/** Straight-line code on registers. An instruction is five numbers: operation, result, three arguments. */
export interface Program {
  readonly registerCount: number;
  /** The values of the first registers. */
  readonly constants: Float64Array;
  /** Runs once per cell, on the inputs that are the same at all its points. */
  readonly perCell: Int32Array;
  readonly perPoint: Int32Array;
}

const BY_CODE: readonly ((a: number, b: number, c: number) => number)[] = Object.values(OPERATIONS);
const [ADD, SUBTRACT, MULTIPLY, DIVIDE, MULTIPLY_ADD, NEGATE] = BY_CODE.keys();

/** A program's registers, with its constants in place. */
export function newRegisters(program: Program): Float64Array {
  const registers = new Float64Array(program.registerCount);
  registers.set(program.constants);
  return registers;
}

export function execute(code: Int32Array, registers: Float64Array): void {
  for (let i = 0; i < code.length; i += 5) {
    const operation = code[i];
    const a = registers[code[i + 2]];
    const b = registers[code[i + 3]];
    const to = code[i + 1];
    // A call through the table costs far more than the commonest operations do.
    if (operation === MULTIPLY) registers[to] = a * b;
    else if (operation === MULTIPLY_ADD) registers[to] = a * b + registers[code[i + 4]];
    else if (operation === ADD) registers[to] = a + b;
    else if (operation === SUBTRACT) registers[to] = a - b;
    else if (operation === DIVIDE) registers[to] = a / b;
    else if (operation === NEGATE) registers[to] = -a;
    else registers[to] = BY_CODE[operation](a, b, registers[code[i + 4]]);
  }
}
