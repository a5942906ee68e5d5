import { expect, it } from 'vitest';
import { datLanguage } from './dat-language.js';

it.each([
  ['macro file name: "50%.msh" % half', ['% half']],
  ['source: "5 % 2"', []],
  ['source: 5 % 2', ['% 2']],
  ['  % note: none', ['% note: none']],
])('colours as a comment only what is one in %s', (line, expected) => {
  const comments: string[] = [];
  datLanguage.parser
    .parse(line)
    .iterate({ enter: ({ name, from, to }) => void (name === 'comment' && comments.push(line.slice(from, to))) });
  expect(comments).toEqual(expected);
});
