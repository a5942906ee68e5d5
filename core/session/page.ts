// Serves the files of the built page.
import { randomBytes } from 'node:crypto';
import { readFile } from 'node:fs/promises';
import { extname, join } from 'node:path';
import { packageRoot } from '../base/root.js';

const TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.png': 'image/png',
  '.svg': 'image/svg+xml',
  '.woff2': 'font/woff2',
  '.ttf': 'font/ttf',
};

export interface PageFile {
  readonly headers: Record<string, string>;
  readonly body: Uint8Array<ArrayBuffer> | string;
}

export const appFile = (...parts: string[]): string => join(packageRoot(), 'dist', ...parts);

/** A file of the built page, under its security policy; `socket` is the one further address that it may reach. */
export async function pageFile(name: string, socket = ''): Promise<PageFile | undefined> {
  const file = name === '' ? 'index.html' : name;
  const type = TYPES[extname(file)];
  if (type === undefined || !/^([\w-]+\/)*[\w-][\w.-]*$/.test(file)) return undefined;
  const bytes = await readFile(appFile('renderer', file)).catch(() => undefined);
  if (bytes === undefined) return undefined;
  // The editor and the component library write style sheets, which this number admits.
  const nonce = randomBytes(16).toString('hex');
  const policy = [
    "default-src 'none'",
    "script-src 'self'",
    `style-src 'self' 'nonce-${nonce}'`,
    "img-src 'self' data: blob:",
    "font-src 'self'",
    `connect-src 'self' ${socket}`,
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
  ];
  return {
    headers: {
      'content-type': type,
      'content-security-policy': policy.join('; '),
      'x-content-type-options': 'nosniff',
      'referrer-policy': 'no-referrer',
      // Fetched anew at each return to the start page, the thumbnails would pile up in the browser's memory.
      'cache-control': name.startsWith('thumbnails/') ? 'max-age=86400' : 'no-store',
    },
    body: file === 'index.html' ? bytes.toString().replace('{nonce}', nonce) : new Uint8Array(bytes),
  };
}
