import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { storedFormat } from '../../src/base/files/stored-format.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { fingerprintOf } from '../../src/problem/fingerprint.js';
import { withBits } from '../../src/problem/integers/bits.js';
import * as artifacts from '../../stages/common/artifacts.js';
import { root } from '../support/environment.js';

const { files } = JSON.parse(gunzipSync(readFileSync(join(root, 'test/fixtures/313b7a3/project.json.gz'))));
const stored = (name) => Object.values(files).filter((text) => text.startsWith(`{"format":"mbqp-${name}"`));
const asItStands = storedFormat('instance', 2);
const days = Object.keys(files)
  .filter((name) => /^days\/.*\.lp$/.test(name))
  .map((name) => parseLp(files[name], name));

test('an instance of version 2 opens as its file is read, and has the very bits that were stored', () => {
  expect(stored('instance').length).toBeGreaterThan(0);
  for (const text of stored('instance')) {
    const { encoding, ...bits } = asItStands.decode(text, 'a');
    const instance = artifacts.instance.decode(text, 'a');
    expect(encoding.kind).toBe('integers');
    expect(days).toContainEqual(instance);
    expect(withBits(instance).problem).toEqual(bits);
  }
});

test("its user's solution goes from the bits to the integers", () => {
  const old = asItStands.decode(stored('instance')[0], 'a');
  const text = asItStands.encode({ ...old, solution: old.upper });
  expect(artifacts.instance.decode(text, 'a').solution).toEqual(old.encoding.upper);
});

test('stored runs and samples still belong to their instances', () => {
  const known = days.map(fingerprintOf);
  const ofRuns = stored('run').map((text) => artifacts.run.decode(text, 'a').instance);
  const ofSamples = stored('samples').map((text) => fingerprintOf(artifacts.samples.decode(text, 'a').problem));
  expect([ofRuns.length, ofSamples.length]).not.toContain(0);
  expect(known).toEqual(expect.arrayContaining([...ofRuns, ...ofSamples]));
});
