// The help on shortcuts and formulas.
import { Kbd } from '@mantine/core';
import { FUNCTIONS } from '../../core/formula/parse.js';
import { COMMANDS, type Command } from '../../core/protocol/commands.js';
import { shortcutOf } from '../state/commands.js';
import { getState } from '../state/store.js';

export function Help() {
  return (
    <div className="help">
      <section>
        <h3>Shortcuts</h3>
        {(Object.keys(COMMANDS) as Command[]).filter(shortcutOf).map((command) => (
          <div key={command} className="shortcut">
            {COMMANDS[command].label} <Kbd size="xs">{shortcutOf(command)}</Kbd>
          </div>
        ))}
      </section>
      <section>
        <h3>Pictures</h3>
        <p>
          Drag to move a flat picture or to turn a solid; with Shift, a solid moves too. The wheel zooms towards the
          pointer. With the focus on a picture, the arrow keys, + and − do the same.
        </p>
        <h3>Formulas</h3>
        <p>
          Use <code>x y z t pi</code>, <code>+ - * / ^</code>, comparisons and the words <code>and or not</code>. A
          vector is <code>[1, 0]</code> and a matrix <code>[[2, 0], [0, 1]]</code>. The functions are:
        </p>
        <p>
          <code>{[...FUNCTIONS.keys()].join(' ')}</code>
        </p>
        <p>Give an exact solution, and all data that you leave empty is derived from it.</p>
        <p className="dim">Residua {getState().version}</p>
      </section>
    </div>
  );
}
