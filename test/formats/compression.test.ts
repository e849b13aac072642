import AdmZip from 'adm-zip';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { InputError } from '../../src/base/input-error.js';
import { parseLp } from '../../src/formats/lp/reader.js';
import { readProblem } from '../../src/formats/problem-file.js';
import { writeProblem } from '../../src/formats/problem-writer.js';
import { fileWith } from '../support/environment.js';

const LP = 'max\n 3 a + 2 b\nst\n c: a + b <= 1\nbin\n a b\nend\n';
const bytes = (base64) => Buffer.from(base64, 'base64');

// The text above in two streams, which part before "bin", and a megabyte of spaces.
const XZ = [
  bytes(`/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAgbWF4CiAzIGEgKyAyIGIKc3QKIGM6IGEgKyBiIDw9IDEKAAAAAM9J8XCraXxmAAE5Ic8oa2IftvN9
AQAAAAAEWVo=`),
  bytes(`/Td6WFoAAATm1rRGAgAhARYAAAB0L+WjAQAMYmluCiBhIGIKZW5kCgAAAAA0WaEq/W7v+gABJQ1xGcS2H7bzfQEAAAAABFla`),
];
const XZ_SPACES =
  bytes(`/Td6WFoAAATm1rRGAgAhARYAAAB0L+Wj70I/ANFdABBv+7/+o7Fe5fg/sqomVfhocEFwFQ+N/R5MG4pCtxn0aRhxrmYjiopNL6MN2X+m44wjEVPg
WRjFdYrid/i2lH8MasDedElk4ulcU7IE2PdEDKtfDW1G6eXDdoi3llestk3haR1v+0uIEGxCy4g/XACP0E6vJiiUcR89jyThcJ6nI1/sKMuF0ZWY
in4qkfIndfcZwAaYTZj92K/VkA/EJVP49ZE2MQWlsO5vwXBNRwzRkRGqrWAdus6xJxhcWYbpZlJYvul2rFnk5VsFCPmTwz82AAAAAPkILvLE3YhD
AAHtAcCEPQDV4HauscRn+wIAAAAABFla`);
const BZIP2 = [
  bytes(`QlpoOTFBWSZTWSzMF+YAAA7ZgAAQQAg4FjgCDEAgACGiMgzSaFMABNLtyQebaJl3lBS0o8qMLPxdyRThQkCzMF+Y`),
  bytes(`QlpoOTFBWSZTWcd2is4AAAPRAAAQQAA2ISAAMQwIIB6nqIYEWVq+LuSKcKEhju0VnA==`),
];
const BZIP2_SPACES = bytes(`QlpoOTFBWSZTWfzIPEwAB6iQQMAAAAIACCAAMMwJqmmVJDapSQ8XckU4UJD8yDxM`);

function zipOf(files) {
  const archive = new AdmZip();
  for (const [name, content] of Object.entries(files)) archive.addFile(name, Buffer.from(content));
  return archive.toBuffer();
}

/** Its two headers say that the file has 100 bytes. */
function lyingZip() {
  const archive = zipOf({ 'a.lp': Buffer.alloc(1e6, ' ') });
  archive.writeUInt32LE(100, 22);
  archive.writeUInt32LE(100, archive.lastIndexOf('PK\x01\x02') + 24);
  return archive;
}

test.each([
  ['a.lp.xz', Buffer.concat([XZ[0], Buffer.alloc(4), XZ[1]])],
  ['a.LP.BZ2', Buffer.concat(BZIP2)],
  ['a.lp.zip', zipOf({ any: LP })],
  ['a.zip', zipOf({ 'folder/': '', 'folder/b.lp': LP, '__MACOSX/._b.lp': 'x' })],
])('reads %s whole', (name, content) => {
  expect(readProblem(fileWith(name, content))).toEqual(parseLp(LP, 'a'));
});

test.each([
  ['bomb.lp.xz', Buffer.concat(Array(40).fill(XZ_SPACES)), /expands past the limit/],
  ['bomb.lp.bz2', Buffer.concat(Array(40).fill(BZIP2_SPACES)), /expands past the limit/],
  ['bomb.lp.zip', zipOf({ 'a.lp': Buffer.alloc(33e6, ' ') }), /expands past the limit/],
  ['lying.lp.zip', lyingZip(), /damaged/],
  ['cut.lp.xz', Buffer.concat(XZ).subarray(0, -4), /cut off/],
  ['cut.lp.bz2', Buffer.concat(BZIP2).subarray(0, -4), /cut off/],
  ['cut.lp.zip', zipOf({ 'a.lp': LP }).subarray(0, 60), /cut off/],
  ['two.zip', zipOf({ 'a.lp': LP, 'b.lp': LP }), /expected an archive of one file, found "a.lp", "b.lp"/],
])('refuses %s', (name, content, message) => {
  expect(() => readProblem(fileWith(name, content))).toThrow(message);
});

test.each([
  ['xz', Buffer.concat(XZ), 6],
  ['bz2', Buffer.concat(BZIP2), 60],
  ['zip', zipOf({ 'a.lp': LP }), 200],
])('a damaged %s file is refused, or still gives its problem', (ending, content, numRuns) => {
  fc.assert(
    fc.property(fc.nat(content.length - 1), fc.nat(255), (at, byte) => {
      const file = fileWith(`a.lp.${ending}`, content.with(at, byte));
      let problem;
      try {
        problem = readProblem(file);
      } catch (error) {
        expect(error).toBeInstanceOf(InputError);
        return;
      }
      expect(problem).toEqual(parseLp(LP, 'a'));
    }),
    { numRuns },
  );
});

test('only gzip is written', () => {
  expect(() => writeProblem(fileWith('a.lp.xz', ''), parseLp(LP, 'a'))).toThrow('.xz can be read, but not written');
});
