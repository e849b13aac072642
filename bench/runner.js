// 1,000 trivial commands beside Snakemake and DVC on the same graph: 500 that write a file, and 500 that each copy one.
//   npm run bench:runner -- [PEER]...
import { execa } from 'execa';
import { mkdirSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { pythonWith } from './peers.js';
import { executable, scratch } from './support.js';

const [CHAINS, CORES] = [500, '2'];
const numbers = Array.from({ length: CHAINS }, (_, n) => n);

const TOOLS = {
  mbqp: async () => ({
    files: {
      'p.yaml': stringify({
        stages: {
          write: {
            uses: 'exec',
            with: { command: 'echo $n > a.txt', outputs: 'a.txt' },
            matrix: { 'vars.n': numbers },
          },
          copy: {
            uses: 'exec',
            inputs: { a: 'write' },
            with: { command: 'cp inputs/a/a.txt b.txt', outputs: 'b.txt' },
          },
        },
      }),
    },
    command: [process.execPath, executable, 'run', 'p.yaml', '--jobs', CORES],
  }),
  // The commands alone, with no runner to speak of.
  xargs: async () => ({
    files: {
      'run.sh': ['echo {} > {}.a.txt', 'cp {}.a.txt {}.b.txt']
        .map((line) => `seq ${CHAINS} | xargs -P${CORES} -I{} sh -c '${line}'\n`)
        .join(''),
    },
    command: ['sh', 'run.sh'],
  }),
  snakemake: async () => ({
    files: {
      Snakefile: [
        `rule all:\n  input: expand("{n}.b.txt", n=range(${CHAINS}))`,
        'rule write:\n  output: "{n}.a.txt"\n  shell: "echo {wildcards.n} > {output}"',
        'rule copy:\n  input: "{n}.a.txt"\n  output: "{n}.b.txt"\n  shell: "cp {input} {output}"\n',
      ].join('\n'),
    },
    // Its greedy scheduler is the quicker one on a graph like this.
    command: [
      await pythonWith('snakemake', ['snakemake']),
      '-m',
      'snakemake',
      '--cores',
      CORES,
      '--scheduler',
      'greedy',
      '--quiet',
      'all',
    ],
  }),
  async dvc() {
    const dvc = [await pythonWith('dvc', ['dvc']), '-m', 'dvc'];
    const stages = {
      write: { foreach: numbers, do: { cmd: 'echo ${item} > ${item}.a.txt', outs: ['${item}.a.txt'] } },
      copy: {
        foreach: numbers,
        do: { cmd: 'cp ${item}.a.txt ${item}.b.txt', deps: ['${item}.a.txt'], outs: ['${item}.b.txt'] },
      },
    };
    return {
      files: { 'dvc.yaml': stringify({ stages }, { aliasDuplicateObjects: false }) },
      setUp: [...dvc, 'init', '--no-scm'],
      command: [...dvc, 'repro', '--quiet'],
    };
  },
};

const rows = [];
for (const tool of ['mbqp', ...(process.argv.length > 2 ? process.argv.slice(2) : ['xargs', 'snakemake', 'dvc'])]) {
  const { files, setUp, command } = await TOOLS[tool]();
  const cwd = join(scratch, tool);
  const run = async ([program, ...args]) =>
    (await execa(program, args, { cwd, env: { DVC_NO_ANALYTICS: '1', CI: '1' } })).durationMs / 1000;
  mkdirSync(cwd);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
  if (setUp) await run(setUp);
  const first = await run(command);
  const made = readdirSync(cwd, { recursive: true }).filter(
    (name) => name.endsWith('b.txt') && !name.startsWith('.'),
  ).length;
  if (made !== CHAINS) throw new Error(`${tool} made ${made} of the ${CHAINS} results`);
  const [, unchanged] = [await run(command), await run(command), await run(command)].sort((a, b) => a - b);
  rows.push({ tool, first, unchanged });
  console.error(tool, first, unchanged);
}
console.table(
  rows.map(({ tool, first, unchanged }) => ({
    tool,
    'first run, s': first.toFixed(2),
    'times ours': (first / rows[0].first).toFixed(1),
    'unchanged, s': unchanged.toFixed(2),
    'times ours, unchanged': (unchanged / rows[0].unchanged).toFixed(1),
  })),
);
