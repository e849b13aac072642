// The linter of imports. docs/architecture.md draws these rules.

/** From top to bottom. Each folder imports only from those below it. */
const FOLDERS = [
  'src/cli',
  'src/library',
  'stages',
  'src/evaluation',
  'src/methods',
  'src/learning',
  'src/families',
  'src/solvers',
  'src/wind',
  'src/formats',
  'src/runner',
  'src/problem',
  'src/kernels',
  'src/base',
];

/** The same among the parts of a folder. */
const PARTS = {
  'src/evaluation': ['report', 'metrics'],
  'src/solvers': ['external', 'search', 'rounding', 'outer', 'exact', 'continuous', 'highs', 'convex'],
  'src/runner': ['history', 'publish', 'execute', 'plan', 'cache', 'spec'],
};

const within = (folders) => folders.map((folder) => `^${folder}/`);

function inOrder(folders) {
  return folders.slice(1).map((folder, place) => ({
    name: 'folder-order',
    comment: `${folder} may not import from ${folders.slice(0, place + 1).join(', ')}, which stand above it.`,
    from: { path: within([folder]) },
    to: { path: within(folders.slice(0, place + 1)) },
  }));
}

const rules = [
  ...inOrder(FOLDERS),
  ...Object.entries(PARTS).flatMap(([folder, parts]) => inOrder(parts.map((part) => `${folder}/${part}`))),
  {
    name: 'no-cycles',
    comment: 'Files may not import each other in a circle, even for types or lazily.',
    from: {},
    to: { circular: true },
  },
  {
    name: 'runner-knows-no-mbqp',
    comment: 'The runner may import only src/base.',
    from: { path: '^src/runner/' },
    to: { path: '^src/', pathNot: within(['src/runner', 'src/base']) },
  },
  {
    name: 'solving-knows-no-runner',
    comment: 'Below the stages, only the report knows of the runner, and only of its provenance.',
    from: { path: '^src/', pathNot: within(['src/cli', 'src/library', 'src/runner']) },
    to: { path: '^src/runner/', pathNot: '^src/runner/provenance\\.ts$' },
  },
  {
    name: 'hashes-stop-at-registries',
    comment:
      'What is loaded through a registry is in no hash but its own, so a solver or method imports its parts directly.',
    from: {
      path: '^src/',
      pathNot: [...within(['src/cli', 'src/library']), '^src/methods/(solve|settings|call|unread|registry)\\.ts$'],
    },
    to: { path: '^src/(solvers|methods)/registry\\.ts$' },
  },
  {
    name: 'unlisted-folder',
    comment: 'Give the folder its place in FOLDERS in .dependency-cruiser.js.',
    from: {},
    to: { path: '^src/', pathNot: within(FOLDERS) },
  },
];

export default {
  forbidden: rules.map((rule) => ({ ...rule, severity: 'error' })),
  options: {
    includeOnly: '^(src|stages)/',
    // Counts imports of types, which compiling would remove.
    tsPreCompilationDeps: true,
  },
};
