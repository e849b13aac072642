import { existsSync, realpathSync } from 'node:fs';
import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { isInside } from '../base/files/lookups.js';
import { moduleCodeOf } from '../base/modules/module-code.js';
import { byKey } from '../base/group.js';
import { pathsIn } from '../base/options.js';
import { mayPrecede } from './plan/stage-order.js';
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
  const stages = plan.stages.map((each) => ({ ...each, works: [...new Set(each.tasks.map(({ work }) => work))] }));
  const publisherOf = publishersIn(artifacts, plan);
  const writes = stages.flatMap((writer) =>
    [...new Set(writer.works.flatMap(({ written }) => written))].map((path) => ({ path: realPathOf(path), writer })),
  );
  const writesByPath = byKey(writes, ({ path }) => path);
  const rewriterOf = (file: string, reader: (typeof stages)[number]): string | undefined => {
    const real = realPathOf(file);
    const publisher = publisherOf(resolve(file)) ?? publisherOf(real);
    if (publisher !== undefined) return `this pipeline publishes for the stage "${publisher}" when a run ends`;
    const found = file.endsWith('/')
      ? writes.filter(({ path }) => path.startsWith(real + sep))
      : writesByPath.get(real);
    const writer = found?.find((write) => mayPrecede(write.writer, reader))?.writer;
    return writer && `the command of the stage "${writer.stage.id}" writes${file.endsWith('/') ? ' into' : ''}`;
  };
  for (const reader of stages) {
    const { stage, works } = reader;
    const files = filesOf(stage.uses, works);
    const file = [...files.keys()].find((each) => rewriterOf(each, reader));
    if (file === undefined) continue;
    const option = files.get(file);
    source.fault(
      option ? ['stages', stage.id, 'with', option] : ['stages', stage.id],
      'key',
      `it reads ${relative('.', file)}, which ${rewriterOf(file, reader)}, so it could get what the run before left. ` +
        "Take that stage's outputs as an input, or run that stage in a pipeline of its own." +
        (!option && !file.endsWith('/') && stage.definition.otherPaths
          ? ' If it does not read the file, list that under "unkeyed".'
          : ''),
    );
  }
  source.throwIfFaulty();
}

/** Each with the option that names it, if one does. */
function filesOf(uses: string, works: readonly Work[]): Map<string, string | undefined> {
  const files = new Map<string, string | undefined>();
  const tools = new Map(works.flatMap(({ fileTools }) => fileTools.map((tool) => [tool.id ?? tool, tool] as const)));
  for (const { paths = [] } of tools.values()) for (const path of paths) files.set(path, undefined);
  for (const { options, missing } of works) {
    const code = modulesOf(uses, options).flatMap((module) => moduleCodeOf(module).bundled);
    for (const [name, value] of Object.entries(options)) for (const path of pathsIn(value)) files.set(path, name);
    for (const path of [...missing, ...code]) if (!files.has(path)) files.set(path, undefined);
  }
  return files;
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
