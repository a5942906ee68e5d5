// The page with the examples and the recent files.
import { Button } from '@mantine/core';
import { FileUp } from 'lucide-react';
import { fileName } from '../../core/formats/file-names.js';
import type { Example } from '../../core/protocol/messages.js';
import { perform } from '../state/commands.js';
import { launch } from '../state/files.js';
import { useStore } from '../state/store.js';

/** The browser keeps a picture decoded, once, for as long as some element holds it. */
const held = new Map<string, HTMLImageElement>();

function hold({ src }: HTMLImageElement): void {
  if (!held.has(src)) held.set(src, Object.assign(new Image(), { src }));
}

function Gallery({ title, examples }: { title: string; examples: readonly Example[] }) {
  if (examples.length === 0) return null;
  return (
    <section aria-label={title}>
      <h2>{title}</h2>
      <div className="gallery">
        {examples.map(({ name, path, title }) => (
          <button type="button" key={name} className="example" onClick={() => launch({ files: [path], solve: true })}>
            <img
              src={`thumbnails/${name.replace('/', '-')}.png`}
              alt=""
              onLoad={({ currentTarget }) => hold(currentTarget)}
              onError={({ currentTarget }) => currentTarget.style.setProperty('visibility', 'hidden')}
            />
            <span>{title}</span>
          </button>
        ))}
      </div>
    </section>
  );
}

export function StartPage() {
  const examples = useStore((state) => state.examples);
  const recent = useStore((state) => state.preferences.recent);
  const isBenchmark = ({ name }: Example) => name.startsWith('nist/');
  return (
    <main className="start">
      <div className="start-side">
        <h1>Adaptive finite elements</h1>
        <p className="dim">Type an equation, and watch the mesh find its solution.</p>
        <div className="invitation">
          <FileUp size={28} strokeWidth={1.4} />
          <strong>Drop files anywhere</strong>
          <span className="dim">
            A mesh (.msh, .geo, .amc), a problem (.dat) or a result (.field, .branch), plain, gzipped or in a .zip
          </span>
          <Button onClick={() => perform('open')}>Open files…</Button>
        </div>
        {recent.length > 0 && (
          <section aria-label="Recent files">
            <h2>Recent files</h2>
            {recent.map((path) => (
              <button
                type="button"
                key={path}
                className="recent"
                title={path}
                onClick={() => launch({ files: [path] })}
              >
                {fileName(path)} <span className="dim">{path.slice(0, -fileName(path).length)}</span>
              </button>
            ))}
          </section>
        )}
      </div>
      <div className="start-examples">
        <Gallery title="Examples" examples={examples.filter((example) => !isBenchmark(example))} />
        <Gallery title="NIST benchmarks for adaptivity" examples={examples.filter(isBenchmark)} />
      </div>
    </main>
  );
}
