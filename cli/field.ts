// `residua field`: prints, converts or draws one field.
import { InputError } from '../core/base/errors.js';
import type { Field } from '../core/fem/field.js';
import { formatReal } from '../core/formats/text.js';
import { DEFAULT_VIEW } from '../core/view/options.js';
import { foundTogether, loadField, loadTopography, print, singleField, vectorsFor, warn } from './field-io.js';
import { extreme, reduced, rounded } from './field-operations.js';
import {
  type CommandSyntax,
  type CommonOptions,
  helpText,
  type Option,
  parseCommandLine,
  wantsHelp,
} from './field-options.js';
import type { TextFormat } from './field-print.js';
import { outliveReaders, printNumber } from './standard-output.js';

interface FieldOptions extends CommonOptions {
  output?: TextFormat;
  query?: 'min' | 'max' | 'get-geo';
}

function sets(usage: string, change: Partial<FieldOptions>, help: string): Option<FieldOptions> {
  return { usage, help, read: (options) => Object.assign(options, change) };
}

const SYNTAX: CommandSyntax<FieldOptions> = {
  command: 'field',
  summary: `Prints, converts or draws a finite element field. With no output option, the workbench opens on it.
Steps run in this order: -catchmark, -domain, -proj, -comp, -cut, -round, then the output.`,
  options: [
    sets('-min', { query: 'min' }, 'print the least stored value'),
    sets('-max', { query: 'max' }, 'print the greatest stored value'),
    sets('-get-geo', { query: 'get-geo' }, "print the mesh's name"),
    sets('-text -field', { output: 'field' }, 'print a .field, or with -iso a .geo'),
    sets('-gmsh', { output: 'gmsh' }, "print mesh and values in Gmsh's format"),
    sets('-gmsh-pos', { output: 'gmsh-pos' }, 'print a Gmsh view, to adapt a mesh by'),
    sets('-bamg-bb', { output: 'bamg-bb' }, 'print the values for BAMG'),
    sets('-vtk', { output: 'vtk' }, "print mesh and values in VTK's legacy format"),
    {
      usage: '-plotmtv',
      help: 'no longer a driver: the workbench draws instead',
      read: (options) => {
        warn("plotmtv is not supported; using Residua's own viewer");
        options.settings = { ...options.settings, driver: 'workbench' };
      },
    },
  ],
};

async function cut(factors: readonly Field[], { view }: FieldOptions): Promise<readonly Field[]> {
  if (view.cut === 'none') return factors;
  if (view.cut !== 'slice') throw new InputError('-clip is for pictures; use -cut to print the field on a plane');
  const { cutField } = await import('../core/view/geometry/sections.js');
  return [cutField(singleField(factors), view.origin ?? [0.5, 0.5, 0.5], view.normal)];
}

/** `residua field`. */
export async function run(args: string[]): Promise<number> {
  if (wantsHelp(args)) {
    await print(helpText(SYNTAX));
    return 0;
  }
  const options = await parseCommandLine(args, SYNTAX, DEFAULT_VIEW);
  const { query, output, settings, view, round, digits } = options;
  const draws = !query && (!output || settings.imageFormat !== undefined || settings.driver !== 'workbench');
  if (draws) outliveReaders();
  const input = await loadField(options);
  if (query === 'get-geo') await print(`${input.factors[0].space.mesh.name}\n`);
  else if (query || output) {
    const factors = (await cut(await reduced(input.factors, options, input.spaces), options)).map((field) =>
      rounded(field, round),
    );
    if (query) {
      const { value, skipped } = extreme(factors, query);
      if (skipped > 0) warn(`${input.file}: values that are not numbers are left out (${skipped} of them)`);
      printNumber(formatReal(value, digits));
    } else if (output) await (await import('./field-print.js')).printField(factors, output, options, input);
  }
  if (!draws) return 0;

  // The workbench can open the file itself, and then offers its other components and domains too.
  const untouched = !options.projection && round === undefined && input.factors.length === 1;
  const field = singleField(
    (untouched ? input.factors : await reduced(input.factors, options, input.spaces)).map((f) => rounded(f, round)),
  );
  const sameFile = untouched && !input.stream && options.mark === undefined && foundTogether(input.inputs);
  const { drawField } = await import('./draw.js');
  await drawField(field, {
    name: input.base,
    view: {
      ...view,
      vectors: vectorsFor(input.factors[0], options),
      label: view.label ?? options.mark ?? null,
      ...(untouched ? {} : { domain: null, component: null }),
    },
    settings,
    file: sameFile ? input.file : undefined,
    topography: await loadTopography(options),
  });
  return 0;
}
