import { storedFormat, type StoredFormat } from '../base/files/stored-format.js';
import { withBits } from '../problem/integers/bits.js';
import type { Problem } from '../problem/problem.js';
import type { Instance } from './family.js';

/** Version 2 held a problem with integers as its bits, and this beside it. The source's `isBinary` marks every integer. */
interface IntegerEncoding {
  readonly kind: 'integers';
  readonly source: Problem;
}

const stored = /* @__PURE__ */ storedFormat<Instance>('instance', 3);

export const instanceFormat: StoredFormat<Instance> = {
  name: 'instance',
  encode: (instance) => stored.encode(instance),
  decode: (text, file) => withOwnIntegers(stored.decode(text, file)),
};

function withOwnIntegers(instance: Instance): Instance {
  const encoding = instance.encoding as Instance['encoding'] | IntegerEncoding;
  if (encoding?.kind !== 'integers') return instance;
  const { source } = encoding;
  const isInteger = source.isBinary.map((flag, k) => flag & Number(source.lower[k] < 0 || source.upper[k] > 1));
  const problem = { ...source, isBinary: source.isBinary.map((flag, k) => flag - isInteger[k]), isInteger };
  return instance.solution ? { ...problem, solution: withBits(problem).lift(instance.solution) } : problem;
}
