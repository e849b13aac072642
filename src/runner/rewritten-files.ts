import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { isInside } from '../base/files/imported-package.js';
import { moduleCodeOf } from '../base/files/module-code.js';
import { pathsIn } from '../base/options.js';
import type { Plan, Work } from './plan/task.js';
import { modulesOf } from './plan/tools.js';
import { readManifest } from './publish/manifest.js';
import type { SpecSource } from './spec/source.js';

/** Gives the id of the stage that writes a path. */
type WriterOf = (path: string) => string | undefined;

/**
 * Refuses a stage that reads a file which the same run publishes, or which one of its commands writes. Keys are made
 * before a run, so the stage would be served what it made of the file that the run before left.
 */
export function refuseRewrittenFiles(plan: Plan, artifacts: string, source: SpecSource): void {
  const stages = plan.stages.map(({ stage, tasks }) => ({ stage, works: [...new Set(tasks.map(({ work }) => work))] }));
  const publisherOf = publishersIn(artifacts, plan);
  const writers = new Map(
    stages.flatMap(({ stage, works }) =>
      works.flatMap(({ written }) => written.map((path) => [realPathOf(path), stage.id] as const)),
    ),
  );
  const rewriterOf = (file: string): string | undefined => {
    const real = realPathOf(file);
    const publisher = publisherOf(resolve(file)) ?? publisherOf(real);
    if (publisher !== undefined) return `this pipeline publishes for the stage "${publisher}" when a run ends`;
    return writers.has(real) ? `the command of the stage "${writers.get(real)}" writes` : undefined;
  };
  for (const { stage, works } of stages) {
    const files = new Map(works.flatMap((work) => filesOf(stage.uses, work)));
    const file = [...files.keys()].find(rewriterOf);
    if (file === undefined) continue;
    const option = files.get(file);
    source.fault(
      option ? ['stages', stage.id, 'with', option] : ['stages', stage.id],
      'key',
      `it reads ${relative('.', file)}, which ${rewriterOf(file)}, so it could get what the run before left. ` +
        "Take that stage's outputs as an input, or run that stage in a pipeline of its own.",
    );
  }
  source.throwIfFaulty();
}

/** Each with the option that names it, if one does. */
function filesOf(uses: string, { options, fileTools, missing }: Work): (readonly [string, string | undefined])[] {
  const code = modulesOf(uses, options).flatMap((module) => moduleCodeOf(module).bundled);
  return [
    ...[...fileTools.flatMap(({ paths = [] }) => paths), ...missing, ...code].map((path) => [path, undefined] as const),
    ...Object.entries(options).flatMap(([name, value]) => pathsIn(value).map((path) => [path, name] as const)),
  ];
}

function publishersIn(artifacts: string, { stages }: Plan): WriterOf {
  const roots = [artifacts, realPathOf(artifacts)];
  // Where the artifacts lie among the user's own files, a folder with a stage's name may be the user's.
  const ids = new Set(isInside(roots[1], process.cwd()) ? [] : stages.map(({ stage }) => stage.id));
  let published: Map<string, string> | undefined;
  return (path) => {
    const root = roots.find((each) => path.startsWith(each + sep));
    if (root === undefined) return undefined;
    published ??= new Map(readManifest(artifacts).files.map(({ name, source }) => [name, source.split('/')[0]]));
    const steps = relative(root, path).split(sep);
    return published.get(steps.join('/')) ?? (ids.has(steps[0]) ? steps[0] : undefined);
  };
}

/** Of a path whose end need not exist. */
function realPathOf(path: string): string {
  if (existsSync(path)) return realpathSync.native(path);
  return dirname(path) === path ? path : join(realPathOf(dirname(path)), basename(path));
}
