import { readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, afterEach, describe, expect, test, vi } from 'vitest';
import { Cache } from '../../../src/runner/cache/cache.js';
import { Batch } from '../../../src/runner/execute/slurm/batch.js';
import { SlurmExecutor } from '../../../src/runner/execute/slurm/slurm-executor.js';
import { runPipeline } from '../../../src/runner/run.js';
import { catalog } from '../../../stages/catalog/catalog.js';
import { need, root } from '../../support/environment.js';
import { awaiting, project, until } from '../../support/projects.js';
import { hasSlurm, startCluster, wrapCommands } from '../../support/slurm.js';

const clusters = new Map();
function cluster(context, configuration = '') {
  need(context, hasSlurm, 'slurmctld, slurmd, slurm-client and munge');
  if (!clusters.has(configuration)) clusters.set(configuration, startCluster(configuration));
  return clusters.get(configuration);
}
afterAll(() => Promise.all([...clusters.values()].map(async (starting) => (await starting).stop())));
afterEach(() => vi.unstubAllEnvs());

/** Slurm counts a job until it forgets it, so this has room for three. */
const SMALL = 'MaxJobCount=4\nMinJobAge=2';

const failed = (words) => `"Batch job submission failed: ${words}"`;
const POLICY = failed("Job violates accounting/QOS policy (job submit limit, user's size and/or time limits)");
const NO_ANSWER = failed('Zero Bytes were transmitted or received');
const STANDBY = 'Slurm backup controller in standby mode';

/** A stage whose tasks note their start, one to a job. */
const stage = (name, { count = 1, then = 'true', ...slurm } = {}) => ({
  [name]: {
    uses: 'exec',
    // A run in this process starts from another folder than the test's.
    with: { command: `project=$PROJECT; echo ${name}$n >> "$project/started"; ${then}`, secrets: 'PROJECT' },
    matrix: { 'vars.n': Array.from({ length: count }, (_, n) => n) },
    slurm: { pack: 1, ...slurm },
  },
});

/** Starts a run in this process, so that its waits can be short. `scripts` stand in front of Slurm's commands. */
function start(slurm, stages, { scripts, timing, own = project({ stages }), cache } = {}) {
  const { PATH, calls } = wrapCommands(scripts);
  for (const [name, value] of Object.entries({ ...slurm.env, PATH, PROJECT: own.cwd })) vi.stubEnv(name, value);
  const heard = { notices: [], progress: [], retries: [], failures: [] };
  const stopping = new AbortController();
  const onEvent = ({ type, text, failure, result }) => {
    if (type === 'progress') heard.progress.push(text);
    if (type === 'retrying') heard.retries.push(failure.message);
    if (result?.failure) heard.failures.push(result.failure.message);
  };
  const ran = SlurmExecutor.connect({
    cache: cache ?? new Cache(own.path('cache')),
    command: [process.execPath, join(root, 'dist/slurm-node.js')],
    maxJobs: 500,
    onNotice: (text) => heard.notices.push(text),
    timing: { pollMs: 50, faultMs: 100, ...timing },
  }).then(async (executor) => {
    const folders = { file: own.path('p.yaml'), cacheFolder: own.path('cache'), artifactsFolder: own.path('out') };
    const report = await runPipeline({ ...folders, catalog, executor, cores: 1, onEvent, signal: stopping.signal });
    return Object.fromEntries(Object.entries(report.stages).map(([id, tally]) => [id, tally.ran]));
  });
  return {
    ...heard,
    own,
    ran,
    calls,
    started: () => own.lines('started').sort(),
    /** Of each array that sbatch was asked for. */
    sizes: () => calls('sbatch').map((args) => Number(/--array=0-(\d+)/.exec(args)[1]) + 1),
    stop: () => (stopping.abort(), ran),
  };
}

const live = async ({ run }) =>
  (await run('squeue', '--noheader', '--array', '--format=%i')).split('\n').filter(Boolean);

describe('refusals', () => {
  test("a limit on each job fails the tasks at once, in Slurm's words", async (context) => {
    const scripts = { sbatch: `fail QOSMaxWallDurationPerJobLimit ${POLICY}` };
    const run = start(await cluster(context), stage('a', { count: 2 }), { scripts });
    expect([await run.ran, run.sizes()]).toEqual([{ a: 0 }, [2]]);
    expect(run.failures).toEqual(Array(2).fill(expect.stringContaining('QOSMaxWallDurationPerJobLimit')));
  });

  test.for([
    ['a submit limit of zero', 'AssocMaxSubmitJobLimit'],
    ['a limit without a name', ''],
    ['a shared limit that stays full', 'AssocGrpSubmitJobsLimit'],
  ])('%s fails once even one job is refused', async ([, name], context) => {
    const scripts = { sbatch: `fail ${name} ${POLICY}` };
    const run = start(await cluster(context), stage('a', { count: 4 }), { scripts, timing: { sharedLimitMs: 1 } });
    expect([await run.ran, run.sizes()]).toEqual([{ a: 0 }, [4, 2, 1, 1, 1]]);
    expect(run.failures).toEqual(Array(4).fill(expect.stringMatching(/Job violates.*\n.*even one job/)));
  });

  test('a submit limit is waited out while the user has jobs, and holds up no other stage', async (context) => {
    const slurm = await cluster(context);
    const other = await slurm.run('sbatch', '--hold', '--parsable', '--wrap=true');
    const sbatch = `[[ $* == *--comment=limited* && ! -e $PROJECT/go ]] && fail AssocMaxSubmitJobLimit ${POLICY}`;
    const run = start(
      slurm,
      { ...stage('a', { flags: ['--comment=limited'] }), ...stage('b') },
      { scripts: { sbatch } },
    );
    await until(() => expect([run.started(), run.sizes().length > 6]).toEqual([['b0'], true]));
    writeFileSync(run.own.path('go'), '');
    await slurm.run('scancel', other);
    expect(await run.ran).toEqual({ a: 1, b: 1 });
    expect(run.notices).toEqual([expect.stringMatching(/no room.*AssocMaxSubmitJobLimit/)]);
  });

  test('arrays shrink at a submit limit and grow back, and an outage leaves their size alone', async (context) => {
    const sbatch = `case $n in 1) fail ${failed(STANDBY)};; 2|3) fail AssocMaxSubmitJobLimit ${POLICY};; esac`;
    const run = start(await cluster(context), stage('a', { count: 7, flags: ['--hold'] }), { scripts: { sbatch } });
    await until(() => expect(run.sizes()).toHaveLength(6));
    await run.stop();
    expect(run.sizes()).toEqual([4, 4, 2, 1, 2, 4]);
  });

  test('a queue at MaxJobCount takes what fits, without a wait for sbatch to give up', async (context) => {
    const slurm = await cluster(context, SMALL);
    const run = start(slurm, stage('a', { count: 4, flags: ['--hold'] }));
    await until(() => expect(run.progress.filter((text) => text.includes('JobHeldUser'))).toHaveLength(3));
    expect(await live(slurm)).toHaveLength(3);
    expect(run.notices).toContainEqual(expect.stringMatching(/no room.*unable to accept job/));
    await run.stop();
    expect([run.failures, run.sizes().slice(0, 2)]).toEqual([[], [4, 2]]);
  });
});

describe("the controller's troubles", () => {
  test('each command is tried again', async (context) => {
    const scripts = {
      scontrol: `[ $n = 1 ] && fail '${STANDBY}'`,
      squeue: `[ $n = 1 ] && fail 'Socket timed out on send/recv operation'`,
      sbatch: `[ $n = 1 ] && fail ${failed('Rate limit exceeded, please retry momentarily')}`,
      scancel: `[ $n = 1 ] && fail 'Kill job error on job id 1_0: ${STANDBY}'`,
    };
    const slurm = await cluster(context);
    const run = start(slurm, stage('a', { flags: ['--begin=now+1hour'] }), { scripts });
    await until(() => expect(run.progress.join()).toContain('is PENDING'));
    await run.stop();
    expect([await live(slurm), run.failures]).toEqual([[], []]);
    expect(run.notices).toEqual(
      [/not answer.*standby/, /squeue.*timed out/, /Rate limit/, /scancel.*standby/].map((words) =>
        expect.stringMatching(words),
      ),
    );
  });

  test('a controller that stays away is given up at the start, and at the end with a way to cancel', async (context) => {
    const slurm = await cluster(context);
    const timing = { connectMs: 200, cancelMs: 200 };
    const never = start(slurm, stage('a'), { scripts: { scontrol: `fail '${STANDBY}'` }, timing });
    await expect(never.ran).rejects.toThrow(/Slurm does not answer.*standby/);
    vi.unstubAllEnvs();
    const run = start(slurm, stage('a', { flags: ['--hold'] }), { scripts: { scancel: `fail '${STANDBY}'` }, timing });
    await until(() => expect(run.progress.join()).toContain('is PENDING'));
    await run.stop();
    expect(await live(slurm)).toHaveLength(1);
    await slurm.run(...run.notices.at(-1).split('with: ')[1].split(' '));
    expect(await live(slurm)).toEqual([]);
  });

  test('a controller that has answered once is waited for, however long it is away', async (context) => {
    const scripts = {
      sbatch: `[ $n = 1 ] && fail ${failed(STANDBY)}`,
      squeue: `(( n > 1 && n < 6 )) && fail '${STANDBY}'`,
    };
    const run = start(await cluster(context), stage('a'), { scripts, timing: { connectMs: 1 } });
    expect([await run.ran, run.sizes()]).toEqual([{ a: 1 }, [1, 1]]);
  });

  test('an array whose answer was lost is not submitted again, even if it is slow to arrive', async (context) => {
    const sbatch = `project=$PROJECT; (${awaiting('go')}; real "$@") > /dev/null 2>&1 & fail ${NO_ANSWER}`;
    const run = start(await cluster(context), stage('a', { count: 2 }), { scripts: { sbatch } });
    await until(() => expect(run.sizes()).toEqual([2]));
    const polls = run.calls('squeue').length;
    await until(() => expect(run.calls('squeue').length).toBeGreaterThan(polls + 5));
    writeFileSync(run.own.path('go'), '');
    expect([await run.ran, run.sizes(), run.started(), run.retries]).toEqual([{ a: 2 }, [2], ['a0', 'a1'], []]);
  });

  test('an array that never arrives is submitted again at no charge', async (context) => {
    const scripts = { sbatch: `[ $n -le 3 ] && fail ${NO_ANSWER}` };
    const run = start(await cluster(context), stage('a'), { scripts, timing: { lostAnswerMs: 100 } });
    expect([await run.ran, run.sizes(), run.retries]).toEqual([{ a: 1 }, [1, 1, 1, 1], []]);
    expect(readdirSync(run.own.path('cache/v1/slurm'))).toEqual([]);
  });
});

test("a killed runner's folder is removed once it is old and has no jobs", async (context) => {
  const own = project({ stages: stage('a') });
  const folder = own.path('cache/v1/slurm');
  const [old, recent] = [0, 1].map(() => Batch.create(folder, [[{ key: 'other' }]], { clusters: [''] }));
  utimesSync(old.folder, 0, 0);
  await start(await cluster(context), undefined, { own }).ran;
  expect(readdirSync(folder)).toEqual([recent.name]);
});

describe('a slow file system', () => {
  /** The executor sees no entry until the test makes the file "shown". */
  function startBlind(slurm, stages, timing) {
    const own = project({ stages });
    const cache = new Cache(own.path('cache'));
    const readEntry = cache.readEntry.bind(cache);
    cache.readEntry = (key) => (own.lines('shown').length > 0 ? readEntry(key) : undefined);
    return start(slurm, stages, { own, cache, timing });
  }

  test('a result is awaited however many polls it takes, while a cancellation is noticed at once', async (context) => {
    const slurm = await cluster(context);
    const run = startBlind(slurm, { ...stage('a'), ...stage('b', { then: awaiting('shown'), time: 5 }) });
    await until(() => expect(run.progress.join()).toContain('waiting for the result to show'));
    const polls = run.calls('squeue').length;
    await until(() => expect(run.started()).toEqual(['a0', 'b0']));
    await slurm.run('scancel', ...(await live(slurm)));
    await until(() => expect([run.retries.length, run.calls('squeue').length > polls + 12]).toEqual([1, true]));
    writeFileSync(run.own.path('shown'), 'yes');
    expect([await run.ran, run.retries]).toEqual([{ a: 1, b: 1 }, [expect.stringContaining('ended as CANCELLED')]]);
  });

  test('a result that never shows is a loss in the end', async (context) => {
    const run = startBlind(await cluster(context), stage('a'), { fileMs: 200 });
    await until(() => expect(run.retries).toEqual([expect.stringContaining('never showed in the cache')]));
    writeFileSync(run.own.path('shown'), 'yes');
    expect([await run.ran, run.started()]).toEqual([{ a: 1 }, ['a0']]);
  });
});

describe('another cluster', () => {
  /** --clusters needs slurmdbd and a database, so these scripts do its part between two real clusters. */
  function routingTo({ env }) {
    const route = (then) => `args=(); to=$SBATCH_CLUSTERS
      for arg; do [[ $arg == --clusters=* ]] && to=\${arg#*=} || args+=("$arg"); done
      unset SBATCH_CLUSTERS; set -- "\${args[@]}"
      if [[ $to == *away* ]]; then
        [ -e "$PROJECT/down" ] && fail "'away' can't be reached now, or it is an invalid entry for --cluster."
        export SLURM_CONF='${env.SLURM_CONF}'; ${then}
      fi`;
    const flagOnly = 'unset SBATCH_CLUSTERS;';
    return {
      sbatch: route('echo "$(real "$@") on cluster away"; exit'),
      squeue: flagOnly + route('echo "CLUSTER: away"'),
      scancel: flagOnly + route(''),
      scontrol: route(''),
    };
  }

  test('a job is followed to the cluster that sbatch chose, and cancelled there', async (context) => {
    const [home, away] = await Promise.all([cluster(context, SMALL), cluster(context)]);
    const run = start(home, stage('a', { flags: ['--clusters=home,away', '--hold'] }), { scripts: routingTo(away) });
    await until(() => expect(run.calls('squeue').length).toBeGreaterThan(6));
    expect(run.progress.at(-1)).toMatch(/^Slurm job \d+_0 on cluster away is PENDING/);
    await run.stop();
    expect([await live(away), run.sizes(), run.retries]).toEqual([[], [1], []]);
  });

  test('a site without a database fails the tasks that name a cluster, and no others', async (context) => {
    const stages = { ...stage('a', { flags: ['--clusters=away'] }), ...stage('b') };
    const run = start(await cluster(context), stages, { timing: { connectMs: 200 } });
    expect(await run.ran).toEqual({ a: 0, b: 1 });
    expect(run.failures).toEqual([expect.stringMatching(/Slurm does not answer.*talking to database/)]);
  });

  test("a killed runner's job is adopted there, also after an outage of that cluster", async (context) => {
    const [home, away] = await Promise.all([cluster(context, SMALL), cluster(context)]);
    const scripts = routingTo(away);
    const env = { ...home.env, PATH: wrapCommands(scripts).PATH, SBATCH_CLUSTERS: 'away' };
    const own = project({ stages: stage('a', { then: awaiting('go') }) }, {}, env);
    const first = own.start('run', '--executor', 'slurm');
    await until(() => expect(own.lines('started')).toEqual(['a0']));
    await (first.kill('SIGKILL'), first);
    writeFileSync(own.path('down'), '');
    const run = start(home, undefined, { own, scripts });
    await until(() => expect(run.calls('squeue').length).toBeGreaterThan(3));
    rmSync(own.path('down'));
    await until(() => expect(run.progress.join()).toContain('on cluster away is RUNNING'));
    writeFileSync(own.path('go'), '');
    expect([await run.ran, run.sizes(), run.started()]).toEqual([{ a: 1 }, [], ['a0']]);
  });
});

describe('jobs that do not start', () => {
  test('the reason is shown, with one notice for a stage, and the jobs go on once it is mended', async (context) => {
    const slurm = await cluster(context);
    const run = start(slurm, stage('a', { count: 2, partition: 'short', time: 11 }));
    await until(() => expect(run.progress.join()).toMatch(/_1 is PENDING \(Partition(TimeLimit|Config)\)/));
    await slurm.run('scontrol', 'update', `JobId=${(await live(slurm))[0].split('_')[0]}`, 'TimeLimit=5');
    expect(await run.ran).toEqual({ a: 2 });
    expect(run.notices).toEqual([
      expect.stringMatching(/^a: Slurm job .*Partition(TimeLimit|Config)\)\. It cannot start until/),
    ]);
  });

  test('a reason with spaces is read whole', async (context) => {
    const slurm = await cluster(context);
    const node = await slurm.run('sinfo', '--noheader', '--format=%N');
    await slurm.run('scontrol', 'update', `NodeName=${node}`, 'State=DRAIN', 'Reason=test');
    context.onTestFinished(() => slurm.run('scontrol', 'update', `NodeName=${node}`, 'State=RESUME'));
    const run = start(slurm, stage('a', { flags: [`--nodelist=${node}`] }));
    await until(() => expect(run.progress.join()).toContain(`(ReqNodeNotAvail, UnavailableNodes:${node})`));
    await run.stop();
    expect(run.notices).toEqual([expect.stringContaining('It waits for nodes')]);
  });

  test('a dependency that can never be met fails the task, and its job is cancelled', async (context) => {
    const slurm = await cluster(context);
    const other = await slurm.run('sbatch', '--parsable', '--output=/dev/null', '--wrap=false');
    const run = start(slurm, stage('a', { flags: [`--dependency=afterok:${other}`] }));
    expect([await run.ran, await live(slurm)]).toEqual([{ a: 0 }, []]);
    expect(run.failures).toEqual([expect.stringContaining('can never start: DependencyNeverSatisfied')]);
  });

  test('time that was doubled after a timeout is taken back if the partition does not allow it', async (context) => {
    const slurm = await cluster(context);
    // Slurm looks for timeouts only twice a minute, so a cancellation stands for one.
    const scripts = { squeue: 'real "$@" | sed s/CANCELLED/TIMEOUT/; exit' };
    const run = start(slurm, stage('a', { partition: 'short', time: 10, then: awaiting('go') }), { scripts });
    await until(() => expect(run.started()).toEqual(['a0']));
    await slurm.run('scancel', ...(await live(slurm)));
    await until(() => expect(run.started()).toEqual(['a0', 'a0']));
    writeFileSync(run.own.path('go'), '');
    expect(await run.ran).toEqual({ a: 1 });
    expect(run.calls('sbatch').map((args) => /--time=(\d+)/.exec(args)[1])).toEqual(['10', '20', '10']);
  });
});
