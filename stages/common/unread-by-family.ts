import type { ModuleInput } from '../../src/base/options.js';
import { harmless, unread, type Unread } from '../../src/base/unread.js';
import { farmOptions } from '../../src/families/wflop.js';

const STRUCTURED = ['commitment', 'facility', 'lot-sizing', 'network-design', 'obstacles'];

/** The options of `generate` that only some families read. A user's own is called `module` here. */
const READERS: Readonly<Record<string, (family: string) => boolean>> = {
  density: (family) => !['wflop', ...STRUCTURED].includes(family),
  selected: (family) => !STRUCTURED.includes(family),
  fleet: (family) => family === 'commitment',
  knapsacks: (family) => family === 'qmkp',
  parameters: (family) => family === 'module',
  ...Object.fromEntries(['region', ...Object.keys(farmOptions)].map((name) => [name, (family) => family === 'wflop'])),
};

/** A sweep of one of these would put the same instances into several groups. */
export function unreadByFamily({ family }: { family: string | ModuleInput }): Unread[] {
  const [kind, name] = typeof family === 'string' ? [family, family] : ['module', family.$module];
  const options = Object.keys(READERS).filter((option) => !READERS[option](kind));
  return harmless(options.flatMap((option) => unread([option], `the family "${name}" has no ${option}`)));
}
