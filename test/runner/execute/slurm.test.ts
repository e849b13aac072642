import { readdirSync, writeFileSync } from 'node:fs';
import { afterAll, describe, expect, test } from 'vitest';
import { secondsOf } from '../../../src/runner/execute/slurm/time-limits.js';
import { packed } from '../../../src/runner/execute/slurm/packing.js';
import { need } from '../../support/environment.js';
import { awaiting, isRunning, project, until } from '../../support/projects.js';
import { hasSlurm, startCluster } from '../../support/slurm.js';

test("times are read in Slurm's spellings", () => {
  expect([90, '90', '2:30', '1:00:05', '2-3', '2-3:04', '1-0:0:1'].map(secondsOf)).toEqual([
    5400, 5400, 150, 3605, 183_600, 183_840, 86_401,
  ]);
});

test('short tasks are packed within the time limit, and long or unknown ones go alone', () => {
  const sizes = (estimates, settings = {}) =>
    packed(estimates, (seconds) => seconds, settings).map(({ length }) => length);
  expect(sizes([100, 100, 100, 100, 900, undefined, 1, 1])).toEqual([3, 1, 1, 1, 2]);
  expect(sizes([20, 20, 20, 20], { time: 2 })).toEqual([3, 1]);
  expect(sizes([900, undefined, 1], { pack: 2 })).toEqual([2, 1]);
});

describe('on a real Slurm', () => {
  let starting;
  const cluster = (context) => (
    need(context, hasSlurm, 'slurmctld, slurmd, slurm-client and munge'),
    (starting ??= startCluster())
  );
  afterAll(async () => (await starting)?.stop());
  const SLURM = ['--executor', 'slurm'];
  const held = (count, slurm) => ({
    stages: {
      held: {
        uses: 'exec',
        with: {
          command:
            `echo "$n $$ \${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID" >> "$project/started"; ${awaiting('go')}`.replace(
              '${',
              () => '$${',
            ),
        },
        matrix: { 'vars.n': Array.from({ length: count }, (_, n) => n) },
        slurm,
      },
    },
  });
  const started = (own) =>
    own
      .lines('started')
      .map((line) => line.split(' '))
      .map(([n, pid, job]) => ({ n, pid, job }));
  const queued = async ({ run }, own, ...flags) =>
    (await run('squeue', '--noheader', '--array', '--format=%Z', ...flags))
      .split('\n')
      .filter((folder) => folder === own.cwd).length;

  test('a node gets the planned variables, and no batch holds a secret', async (context) => {
    const { env } = await cluster(context);
    const command =
      'echo $MODE [$OTHER] $TOKEN; grep -r "$TOKEN" "$CACHE" || true; ls "$CACHE"/v1/slurm/*/0.json >/dev/null';
    const options = { command: `CACHE=$project/cache; ${command}`, env: 'MODE', secrets: 'TOKEN', unkeyed: 'cache' };
    const it = { uses: 'exec', with: options, slurm: { flags: ['--export=PATH,SLURM_CONF,TOKEN,OTHER'] } };
    const own = project({ stages: { it } }, {}, { ...env, MODE: 'fast', OTHER: 'x', TOKEN: 'tiger-lily' });
    expect(await own.ran(...SLURM)).toEqual({ it: 1 });
    expect(own.text('out/it/command.log')).toBe('fast [] **********\n');
    expect(await own.ran()).toEqual({ it: 0 });
  });

  test('a node runs a task again whose file changed while it last ran', async (context) => {
    const { env } = await cluster(context);
    const it = { uses: 'exec', with: { command: 'sed -i s/1/2/ "$project/w"; echo . >> "$project/started"' } };
    const own = project({ stages: { it } }, { w: '1' }, env);
    await own.ran();
    writeFileSync(own.path('w'), '1');
    await own.ran(...SLURM);
    expect(own.lines('started')).toHaveLength(2);
  });

  test('halving resumes on the nodes, and a table covers what did not fail', async (context) => {
    const { env } = await cluster(context);
    const fit = {
      uses: 'exec',
      with: {
        command: 'echo $(cat previous/steps) $steps > steps; printf "loss\\n$rate" > m',
        outputs: 'steps',
        metrics: 'm',
        'vars.steps': 3,
      },
      matrix: { 'vars.rate': [2, 1] },
      halving: { over: 'vars.steps', from: 1, minimise: 'loss' },
    };
    const runs = {
      uses: 'external',
      inputs: { instance: 'instances' },
      with: { name: 'mine', command: 'test $seed = 1; echo x1 0 > $solution' },
      matrix: { seed: [1, 2] },
    };
    const instances = { uses: 'generate', with: { family: 'qmkp', variables: 10, test: 1 } };
    const own = project(
      { stages: { fit, instances, runs, results: { uses: 'evaluate', inputs: { runs: 'runs' } } } },
      {},
      env,
    );
    expect((await own.start('run', ...SLURM)).exitCode).toBe(1);
    expect(own.text('out/fit/vars.rate=1/steps')).toBe('1 3\n');
    expect(own.lines('out/summary.csv')[1]).toMatch(/^qmkp,mine,.*,1,1,true$/);
  });

  test('a learning pipeline gives what it gives locally, in few jobs', async (context) => {
    const { env, run } = await cluster(context);
    const spec = {
      stages: {
        instances: { uses: 'generate', with: { family: 'cqkp', variables: 30, train: 9, test: 2 } },
        relaxations: { uses: 'relax', inputs: { instance: 'instances' } },
        samples: {
          uses: 'randomized-relax-search',
          inputs: { instance: { from: 'instances', split: 'train' }, relaxation: 'relaxations' },
          with: { iterations: 50 },
          slurm: { pack: 5 },
        },
        model: { uses: 'train', inputs: { samples: 'samples' }, with: { width: 8, heads: 1, epochs: 2, threads: 2 } },
        runs: {
          uses: 'infer',
          inputs: { instance: { from: 'instances', split: 'test' }, model: 'model' },
          with: { strategy: 'repair', timeLimit: 0.1 },
        },
        results: { uses: 'evaluate', inputs: { runs: 'runs' } },
      },
    };
    const [remote, local] = [project(spec, {}, env), project(spec)];
    const cacheDir = ['--cache-dir', "it's 100% $odd"];
    expect(await remote.ran(...SLURM, ...cacheDir)).toEqual(await local.ran());
    expect(remote.text('out/model/model.json')).toBe(local.text('out/model/model.json'));
    const jobs = await queued({ run }, remote, '--states=all');
    expect([jobs > 0, jobs < 12], `${jobs} jobs`).toEqual([true, true]);
    expect(Object.values(await remote.ran(...cacheDir))).toEqual([0, 0, 0, 0, 0, 0]);
    expect(readdirSync(remote.path(`${cacheDir[1]}/v1/slurm`))).toEqual([]);
  });

  test("arrays keep within the cluster's size, ask for the stage's resources, and report failures", async (context) => {
    const { env } = await cluster(context);
    const command =
      'echo $SLURM_ARRAY_TASK_COUNT $SLURM_CPUS_PER_TASK $SLURM_MEM_PER_NODE $SLURM_JOB_PARTITION >> "$project/seen"';
    const own = project(
      {
        slurm: { memory: '300M' },
        stages: {
          wide: {
            uses: 'exec',
            with: { command },
            matrix: { 'vars.n': [1, 2, 3, 4, 5, 6] },
            cores: 2,
            slurm: { partition: 'other', time: 5 },
          },
          broken: { uses: 'exec', with: { command: 'echo why; exit 3' } },
          gpu: { uses: 'exec', with: { command: 'true' }, slurm: { gpus: 1 } },
        },
      },
      {},
      env,
    );
    const { exitCode, stderr } = await own.start('run', ...SLURM);
    expect(own.lines('seen').sort()).toEqual(['2', '2', '4', '4', '4', '4'].map((size) => `${size} 2 300 other`));
    expect([exitCode, own.text('out/broken/failure.log')]).toEqual([1, expect.stringContaining('why')]);
    expect(stderr).toMatch(/gpu failed: sbatch: error: .*(gres|configuration)/i);
  });

  test('a killed runner picks its jobs up again, and submits none twice', async (context) => {
    const slurm = await cluster(context);
    const own = project(held(6), {}, slurm.env);
    const first = own.start('run', ...SLURM);
    await until(() => expect(started(own)).toHaveLength(4));
    await until(async () => expect(await queued(slurm, own)).toBe(6));
    await (first.kill('SIGKILL'), first);
    const second = own.start('run', ...SLURM, '--json');
    let heard = '';
    second.stderr.on('data', (chunk) => (heard += chunk));
    await until(() => expect(heard).toMatch(/Slurm job \d+_\d is RUNNING/));
    expect(await queued(slurm, own)).toBe(6);
    writeFileSync(own.path('go'), '');
    expect(JSON.parse((await second).stdout).stages.held).toMatchObject({ ran: 6 });
    expect(
      started(own)
        .map(({ n }) => n)
        .sort()
        .join(''),
    ).toBe('012345');
  });

  test('Ctrl-C cancels the jobs, waiting and running', async (context) => {
    const slurm = await cluster(context);
    const own = project(held(6), {}, slurm.env);
    const run = own.start('run', ...SLURM);
    await until(() => expect(started(own)).toHaveLength(4));
    expect((await (run.kill('SIGINT'), run)).exitCode).toBe(130);
    await until(async () =>
      expect([await queued(slurm, own), started(own).some(({ pid }) => isRunning(pid))]).toEqual([0, false]),
    );
    expect(started(own)).toHaveLength(4);
  });

  test('a timeout, a cancellation and a job that dies are reported and tried again', async (context) => {
    const { env, run } = await cluster(context);
    const own = project(held(3, { time: 10 }), {}, env);
    const running = own.start('run', ...SLURM);
    await until(() => expect(started(own)).toHaveLength(3));
    const [late, cancelled, killed] = started(own).map(({ job }) => job);
    await run('scontrol', 'update', `JobId=${late}`, 'EndTime=now+1');
    await run('scancel', cancelled);
    await run('scancel', '--batch', '--signal=USR2', killed);
    await until(() => expect(started(own)).toHaveLength(6));
    expect(await run('squeue', '--noheader', '--states=running', '--format=%l')).toContain('20:00');
    writeFileSync(own.path('go'), '');
    const { exitCode, stderr } = await running;
    expect(exitCode).toBe(0);
    for (const [job, state] of [
      [late, 'TIMEOUT'],
      [cancelled, 'CANCELLED'],
      [killed, 'FAILED'],
    ])
      expect(stderr).toContain(`is tried again: Slurm job ${job} ended as ${state}`);
  });
});
