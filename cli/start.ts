#!/usr/bin/env node
/**
 * Runs the bundled command line, with V8's cache of its bytecode if the build left one that fits this Node. Shell
 * scripts call `field` in loops, and compiling would otherwise be much of each call. For the same reason this
 * file is built as CommonJS, which spares Node its loader for ES modules.
 */
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Script } from 'node:vm';

const filename = join(__dirname, 'commands.cjs');
const code = readFileSync(filename, 'latin1');
// V8 compares only the length of the source, so the cache is named after the digest in the bundle's last line.
const digest = code.slice(code.lastIndexOf(' ') + 1).trim();
// What `solve` needs would only slow the other commands down.
const kind = process.argv[2] === 'solve' ? 'solve' : 'files';
const cache = join(__dirname, `${digest}-${kind}-${process.version}.cache`);
const cachedData = existsSync(cache) ? readFileSync(cache) : undefined;
const script = new Script(code, { filename, cachedData });
if (process.env.RESIDUA_WRITE_CACHE) process.on('exit', () => writeFileSync(cache, script.createCachedData()));
script.runInThisContext()(require, filename, (name: string) => import(name));
