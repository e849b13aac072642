// 1,000 trivial commands beside Snakemake and DVC on the same graph: 500 that write a file, and 500 that each copy one.
// The tools take turns, and medians are reported. `xargs` shows what the commands alone cost. DVC's first run is tried
// once; its outputs are then made without it and recorded by `dvc commit`, so that its second run can be timed.
//   npm run bench:runner -- [PEER]...
import { execa } from 'execa';
import { mkdtempSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { pythonWith } from './peers.js';
import { executable, median, scratch } from './support.js';

const [CHAINS, CORES] = [500, '2'];
const ROUNDS = 15;
/** DVC's first run would take over 15 minutes. */
const DVC_SECONDS = 120;
const numbers = Array.from({ length: CHAINS }, (_, n) => n);
const PLAIN_SCRIPT = ['echo {} > {}.a.txt', 'cp {}.a.txt {}.b.txt']
  .map((line) => `seq 0 ${CHAINS - 1} | xargs -P${CORES} -I{} sh -c '${line}'\n`)
  .join('');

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
      'run.sh': PLAIN_SCRIPT,
    },
    command: ['sh', 'run.sh'],
    hasNoCache: true,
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
      files: { 'dvc.yaml': stringify({ stages }, { aliasDuplicateObjects: false }), 'run.sh': PLAIN_SCRIPT },
      setUp: [...dvc, 'init', '--no-scm'],
      command: [...dvc, 'repro', '--quiet'],
      stopsAfter: DVC_SECONDS,
      // The outputs are then made without it and recorded, so that a run with nothing to do can be timed.
      catchUp: [
        ['sh', 'run.sh'],
        // Stopping it can leave this half written.
        ['rm', '-f', 'dvc.lock'],
        [...dvc, 'commit', '--force', '--quiet'],
      ],
    };
  },
};

const names = ['mbqp', ...(process.argv.length > 2 ? process.argv.slice(2) : ['xargs', 'snakemake', 'dvc'])];
const tools = [];
for (const name of names) tools.push({ name, ...(await TOOLS[name]()), first: [], unchanged: [] });

// The tools take turns, so that a slow spell of the machine falls on all of them. One that is stopped goes last, once.
for (let round = 0; round < ROUNDS; round++) for (const tool of tools) if (!tool.stopsAfter) await timeFirstRun(tool);
for (const tool of tools) if (tool.stopsAfter) await timeFirstRun(tool);
for (let round = 0; round < ROUNDS; round++)
  for (const tool of tools) if (!tool.hasNoCache) tool.unchanged.push(await secondsOf(tool.command, tool.cwd));

console.table(
  tools.map((tool) => ({
    tool: tool.name,
    'first run': tool.stopped ?? describe(tool.first, tools[0].first),
    'nothing changed': tool.hasNoCache ? '' : describe(tool.unchanged, tools[0].unchanged),
  })),
);

async function timeFirstRun(tool) {
  const { name, files, setUp, command, stopsAfter, catchUp } = tool;
  const cwd = mkdtempSync(join(scratch, name));
  const made = (ending) =>
    readdirSync(cwd, { recursive: true }).filter((file) => file.endsWith(ending) && !file.startsWith('.')).length;
  for (const [file, text] of Object.entries(files)) writeFileSync(join(cwd, file), text);
  if (setUp) await secondsOf(setUp, cwd);
  try {
    tool.first.push(await secondsOf(command, cwd, stopsAfter));
  } catch (error) {
    if (!error.timedOut) throw error;
    tool.stopped = `stopped after ${stopsAfter} s, at ${made('.txt')} commands`;
    for (const step of catchUp) await secondsOf(step, cwd);
  }
  if (made('b.txt') !== CHAINS) throw new Error(`${name} made ${made('b.txt')} of the ${CHAINS} results`);
  tool.cwd = cwd;
  console.error(name, tool.stopped ?? tool.first.at(-1));
}

async function secondsOf([program, ...args], cwd, limit = 0) {
  const settings = { cwd, env: { DVC_NO_ANALYTICS: '1', CI: '1' }, timeout: 1000 * limit, killSignal: 'SIGINT' };
  return (await execa(program, args, settings)).durationMs / 1000;
}

function describe(seconds, ours) {
  const range = `${Math.min(...seconds).toFixed(2)} to ${Math.max(...seconds).toFixed(2)}`;
  const ratio = median(seconds) / median(ours);
  const beside = ratio < 1 ? `, ours is ${(1 / ratio).toFixed(2)} times it` : `, ${ratio.toFixed(2)} times ours`;
  return `${median(seconds).toFixed(2)} s (${range})${seconds === ours ? '' : beside}`;
}
