/** The cell loops in plain TypeScript: the twin of native/src/integrate. */
import { CELLS, SIMPLICES } from '../element/cells.js';
import type { Csr } from './csr.js';
import {
  type AssemblyJob,
  type Block,
  CANCELLED,
  gatherNode,
  type Job,
  type MatrixAssembly,
  type SampleJob,
  type SidePairing,
  turnCode,
  type VectorAssembly,
} from './jobs.js';
import { execute, newRegisters } from './program.js';

/** Calls `visit` for each item with the registers at each of its points. */
function forEachItem(job: Job, visit: (item: number, atPoints: readonly Float64Array[]) => void): void {
  const atPoints = Array.from({ length: job.pointCount }, () => newRegisters(job.program));
  for (let item = 0; item < job.count; item++) {
    for (const [q, registers] of atPoints.entries()) {
      for (const { register, gather, values, components, component, table } of job.inputs) {
        const { width } = job.gathers[gather];
        let sum = 0;
        for (let i = 0; i < width; i++) {
          const weight = table[(table.length === width ? 0 : q * width) + i];
          if (weight !== 0) sum += weight * values[gatherNode(job.gathers[gather], item, i) * components + component];
        }
        registers[register] = sum;
      }
      execute(job.program.perCell, registers);
      execute(job.program.perPoint, registers);
    }
    visit(item, atPoints);
  }
}

function forEachEntry(job: AssemblyJob, add: (block: Block, row: number, column: number, value: number) => void): void {
  const n = job.pointCount;
  forEachItem(job, (item, atPoints) => {
    for (const block of job.blocks) {
      const rows = job.gathers[block.rowGather];
      const columns = block.columnGather === undefined ? undefined : job.gathers[block.columnGather];
      const width = columns?.width ?? 1;
      const terms = block.cellRegisters.length;
      for (let i = 0; i < rows.width; i++) {
        for (let j = 0; j < width; j++) {
          let sum = 0;
          for (let k = 0; k < terms; k++)
            sum += block.tensor[(i * width + j) * terms + k] * atPoints[0][block.cellRegisters[k]];
          for (const { register, rowTable, columnTable } of block.pointTerms) {
            for (let q = 0; q < n; q++)
              sum += atPoints[q][register] * rowTable[i * n + q] * (columnTable?.[j * n + q] ?? 1);
          }
          add(block, gatherNode(rows, item, i), columns ? gatherNode(columns, item, j) : 0, sum);
        }
      }
    }
  });
}

export function sample(job: SampleJob): { values: Float64Array } {
  const values = new Float64Array(job.count * job.pointCount * job.outputs.length);
  let at = 0;
  forEachItem(job, (_item, atPoints) => {
    for (const registers of atPoints) for (const output of job.outputs) values[at++] = registers[output];
  });
  return { values };
}

export function assembleVector({ job, components, vector }: VectorAssembly): void {
  forEachEntry(job, (block, row, _column, value) => {
    vector[row * components + block.rowComponent] += value;
  });
}

export function assembleMatrix(assembly: MatrixAssembly): Csr {
  const { jobs, rowNodes, rowComponents, columnNodes, columnComponents, compact } = assembly;
  const rows = Array.from({ length: rowNodes }, () => new Map<number, number[]>());
  for (const job of jobs) {
    forEachEntry(job, (block, row, column, value) => {
      const entries = rows[row].get(column) ?? new Array<number>(rowComponents * columnComponents).fill(0);
      entries[block.rowComponent * columnComponents + (block.columnComponent ?? 0)] += value;
      rows[row].set(column, entries);
    });
  }
  const [rowStarts, columns, values]: number[][] = [[0], [], []];
  for (const [node, row] of rows.entries()) {
    const sorted = [...row].sort((a, b) => a[0] - b[0]);
    for (let r = 0; r < rowComponents; r++) {
      const noise = compact ? CANCELLED * Math.abs(row.get(node)?.[r * columnComponents + r] ?? 0) : -1;
      for (const [column, entries] of sorted) {
        for (let c = 0; c < columnComponents; c++) {
          if (column !== node && Math.abs(entries[r * columnComponents + c]) <= noise) continue;
          columns.push(column * columnComponents + c);
          values.push(entries[r * columnComponents + c]);
        }
      }
      rowStarts.push(columns.length);
    }
  }
  return {
    rowCount: rowNodes * rowComponents,
    columnCount: columnNodes * columnComponents,
    rowStarts: Int32Array.from(rowStarts),
    columns: Int32Array.from(columns),
    values: Float64Array.from(values),
  };
}

export function pairSides(pairing: SidePairing): number {
  const { dimension, cellVertices, neighbours, search } = pairing;
  const width = dimension + 1;
  const { facets } = CELLS[SIMPLICES[dimension]];
  const candidates = search && Array.from({ length: search.count }, (_, i) => search.first + i);
  const sides = candidates?.filter((side) => (neighbours?.[side] ?? -1) > side) ?? [...pairing.sides];
  for (const [i, side] of sides.entries()) {
    const cell = Math.floor(side / width);
    pairing.sides[i] = side;
    pairing.cells[i] = cell;
    pairing.turns[i] = turnCode(side % width, facets[side % width]);
    if (neighbours === undefined) continue;
    const other = Math.floor(neighbours[side] / width);
    const beyond = cellVertices.subarray(other * width, (other + 1) * width);
    const corners = facets[side % width].map((local) =>
      Math.max(0, beyond.indexOf(cellVertices[cell * width + local])),
    );
    pairing.otherCells[i] = other;
    pairing.otherTurns[i] = turnCode(neighbours[side] % width, corners);
  }
  return sides.length;
}

export function summarise({ values }: { values: Float64Array }): { sum: number; largest: number } {
  let [sum, largest] = [0, 0];
  for (const value of values) {
    sum += value;
    if (value > largest) largest = value;
  }
  return { sum, largest };
}
