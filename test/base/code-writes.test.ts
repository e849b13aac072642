import { expect, test } from 'vitest';
import { writesIn } from '../../src/base/modules/code-writes.js';

const NONE = { names: [], indices: [], paths: [] };

test.each([
  ['open(os.environ["log"], "a")', { names: ['log'] }],
  ['out = os.getenv("log")\nwith open(out, mode="w") as f: pass', { names: ['log'] }],
  ['(Path(__file__).parent / "a.txt").write_text(x)', { paths: ['a.txt'] }],
  ['log = Path("/runs/a.txt")\nlog.open("a+")', { paths: ['/runs/a.txt'] }],
  ['frame.to_csv(sys.argv[2], index=False)', { indices: [2] }],
  ['run(_, { log }) { fs.appendFileSync(log, ".") }', { names: ['log'] }],
  ['LOG = os.path.join(here, "runs.csv")\nopen(LOG, "a")', { paths: ['runs.csv'] }],
])('%j only writes', (code, writes) => {
  expect(writesIn(code)).toEqual({ ...NONE, ...writes });
});

test.each([
  'rows = open(sys.argv[1]).read()\nopen(sys.argv[1], "w")',
  'path = sys.argv[1]\nload(path)\nopen(path, "w")',
  'path = sys.argv[1]\npath = other\nopen(path, "w")',
  'def save(table): open(table, "w")',
  'load("a.csv")\nout = "a.csv"\nopen(out, "w")',
  'out = setting("config.json")\nopen(out, "w")',
  'exec(`cat ${log}`); appendFileSync(log, ".")',
  'open(os.path.join(os.environ["data"], name), "w")',
])('%j may read what it names', (code) => {
  expect(writesIn(code)).toEqual(NONE);
});
