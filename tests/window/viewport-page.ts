// The page that viewport.test.ts drives: one Viewport, with a host that rebuilds Scenes as the workbench does.

import { configure } from '../../core/kernels/kernels.js';
import type { ViewOptions } from '../../core/view/options.js';
import { buildScene } from '../../core/view/scene/build.js';
import { Viewport } from '../../renderer/viewport/viewport.js';
import { GALLERY } from '../../scripts/gallery-views.js';
import { viewOf } from '../support/pictures.js';

configure({ backend: 'js' });

const viewport = new Viewport(document.body);
const events: Record<string, unknown[]> = {};
let rebuild = (_: Partial<ViewOptions>): void => {};
for (const name of ['camera', 'hover', 'click', 'plane', 'probe', 'detail'] as const) {
  events[name] = [];
  viewport.on(name, (payload) => events[name].push(payload));
}
viewport.on('detail', ({ camera }) => rebuild({ camera }));
viewport.on('plane', (plane) => rebuild(plane));

/** Buffers and textures that were made and not yet deleted. */
const live = new Map<unknown, string>();
const gl = WebGL2RenderingContext.prototype as unknown as Record<string, (object?: unknown) => unknown>;
for (const kind of ['Buffer', 'Texture', 'VertexArray']) {
  const [create, remove] = [gl[`create${kind}`], gl[`delete${kind}`]];
  gl[`create${kind}`] = function () {
    const object = create.call(this);
    live.set(object, kind);
    return object;
  };
  gl[`delete${kind}`] = function (object) {
    live.delete(object);
    return remove.call(this, object);
  };
}

const harness = {
  viewport,
  events,
  live,
  show(name: string, flags?: string): void {
    const entry = GALLERY.find((view) => view.name === name);
    if (entry === undefined) throw new Error(`the gallery has no ${name}`);
    const subject = entry.subject();
    let view = viewOf(flags ?? entry.flags);
    rebuild = (changes) => {
      view = { ...view, ...changes };
      viewport.setScene(buildScene(subject, view, viewport.size));
    };
    viewport.setCamera(view.camera);
    rebuild({});
  },
};

export type Harness = typeof harness;
Object.assign(window, { harness });
