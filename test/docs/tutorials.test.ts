import { chmodSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { expect, test } from 'vitest';
import { executable, folderWith, needShell, root } from '../support/environment.js';
import { follow } from '../support/tutorials.js';

/** What `mbqp train` concludes within its budget, and whether half a second gives a bound, depend on how busy the machine is. */
const VARYING = /^(Wrote model.json|With search it uses|The test's tables|Use |new\/\d+\.lp )/;

/** A line of output, with any numbers and spacing. An ellipsis stands for any text. */
function patternOf(line) {
  const words = line.trim().replace(/[-+]?\d+(\.\d+)?|\s+|[^\w]/g, (part) => {
    if (/\d/.test(part)) return '[-+]?[\\d.]+(e-?\\d+)?';
    if (part === '…') return '.*';
    return part.trim() === '' ? ' +' : `\\u{${part.codePointAt(0).toString(16)}}`;
  });
  return new RegExp(`^ *${words}$`, 'mu');
}

test.each(['solve', 'train', 'sweep', 'wind'])('the commands of tutorials/%s.md print what it shows', async (name) => {
  needShell();
  const bin = folderWith({ mbqp: `#!/bin/sh\nexec '${process.execPath}' '${executable}' "$@"\n` });
  chmodSync(join(bin, 'mbqp'), 0o755);
  const options = { cwd: folderWith(), env: { PATH: bin + delimiter + process.env.PATH } };
  const steps = await follow(join(root, 'docs/tutorials', `${name}.md`), options);
  expect(steps.length).toBeGreaterThan(3);
  for (const { command, shown, printed, exitCode } of steps) {
    expect(exitCode, `${command}\n${printed}`).toBe(0);
    if (shown.length === 0) expect(printed, command).toBe('');
    for (const line of shown.filter((each) => !VARYING.test(each))) expect(printed, command).toMatch(patternOf(line));
  }
});
