// The Text panel: the parameter file as it is.
import { autocompletion, type CompletionSource } from '@codemirror/autocomplete';
import { defaultKeymap, history } from '@codemirror/commands';
import { HighlightStyle, syntaxHighlighting } from '@codemirror/language';
import { type Diagnostic, setDiagnostics } from '@codemirror/lint';
import { StateEffect, type Text } from '@codemirror/state';
import { EditorView, highlightActiveLine, keymap, lineNumbers } from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { useEffect, useRef } from 'react';
import { KEYS } from '../../core/problem/keys/catalogue.js';
import type { Check } from '../../core/protocol/problem-check.js';
import { styleNonce } from '../host/host.js';
import { applyTransaction, draftOf } from '../state/editing.js';
import { type ProblemState, type Tab, tabById } from '../state/store.js';
import { datLanguage } from './dat-language.js';
import { Messages } from './messages.js';

const completeKey: CompletionSource = (context) => {
  const typed = context.matchBefore(/^[^:%#]+$/);
  if (typed === null && !context.explicit) return null;
  const options = KEYS.map(({ name, help }) => ({ label: name, apply: `${name}: `, info: help }));
  return { from: typed?.from ?? context.pos, options };
};

const EXTENSIONS = [
  history(),
  datLanguage,
  syntaxHighlighting(
    HighlightStyle.define([
      { tag: [tags.comment, tags.meta], color: 'var(--dim)' },
      { tag: tags.propertyName, color: 'var(--accent)' },
      { tag: tags.number, color: 'var(--literal)' },
    ]),
  ),
  lineNumbers(),
  highlightActiveLine(),
  autocompletion({ override: [completeKey], icons: false }),
  // These two keys are the window's own shortcuts.
  keymap.of(defaultKeymap.filter(({ key }) => key !== 'Mod-Enter' && key !== 'Shift-Mod-k')),
  EditorView.lineWrapping,
  EditorView.cspNonce.of(styleNonce()),
  EditorView.contentAttributes.of({ 'aria-label': 'Parameter file' }),
];

function diagnose({ fault, warnings }: Check, text: Text, path: string): Diagnostic[] {
  const at = (line: number, column = 1, length = Infinity) => {
    const { from, to } = text.line(Math.min(line, text.lines));
    const start = Math.max(from, Math.min(from + column - 1, to - 1));
    return { from: start, to: Math.min(start + length, to) };
  };
  const cautions = warnings.flatMap((warning): Diagnostic[] => {
    const [, line, message] =
      (warning.startsWith(path) && /^:(\d+)(?::\d+)?: (.*)/.exec(warning.slice(path.length))) || [];
    return line === undefined ? [] : [{ ...at(Number(line)), severity: 'warning', message }];
  });
  const { file, line, column, length } = fault?.place ?? {};
  if (fault === undefined || file !== path || line === undefined) return cautions;
  return [...cautions, { ...at(line, column, length), severity: 'error', message: fault.reason }];
}

export function TextEditor({ tab, problem }: { tab: Tab; problem: ProblemState }) {
  const parent = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView>(null);
  const { id } = tab;
  const { editor, check, checkedText, text } = problem;
  const { path } = draftOf(tab);

  useEffect(() => {
    const configured = tabById(id)?.problem?.editor.update({ effects: StateEffect.reconfigure.of(EXTENSIONS) });
    if (configured) applyTransaction(id, configured);
    const made = new EditorView({
      parent: parent.current as HTMLElement,
      state: configured?.state,
      dispatchTransactions(transactions) {
        made.update(transactions);
        for (const transaction of transactions) applyTransaction(id, transaction);
      },
    });
    view.current = made;
    return () => made.destroy();
  }, [id]);

  // biome-ignore lint/correctness/useExhaustiveDependencies: the store's newest state counts, not this render's
  useEffect(() => {
    const newest = tabById(id)?.problem?.editor;
    if (view.current === null || newest === undefined || view.current.state === newest) return;
    view.current.setState(newest);
    view.current.dispatch({ scrollIntoView: true });
  }, [id, editor]);

  useEffect(() => {
    const shown = view.current;
    if (shown && check && checkedText === text)
      shown.dispatch(setDiagnostics(shown.state, diagnose(check, shown.state.doc, path)));
  }, [check, checkedText, text, path]);

  return (
    <div className="text-tab">
      <div className="editor" ref={parent} />
      <Messages problem={problem} path={path} withFault />
    </div>
  );
}
