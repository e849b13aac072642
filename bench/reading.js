// How long reading takes, at 500,000 terms and at ten times that, each in a process that has read nothing before.
//   npm run bench:reading
import { execa } from 'execa';
import { statSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { importSources } from './sources.js';

const [, , given] = process.argv;
if (given) {
  const { readProblem } = await importSources('formats/problem-file');
  const start = performance.now();
  const terms = readProblem(given).terms.first.length;
  console.log(JSON.stringify({ terms, seconds: (performance.now() - start) / 1000 }));
} else {
  const { executable, generate } = await import('./support.js');
  const rows = [];
  for (const variables of [2001, 6327]) {
    const [lp] = await generate({ family: 'cbqp', variables, test: 1 });
    for (const format of ['lp', 'mps', 'qplib']) {
      const file = lp.replace(/lp$/, format);
      if (file !== lp) await execa(process.execPath, [executable, 'convert', lp, file]);
      const runs = [];
      while (runs.length < 3)
        runs.push(JSON.parse((await execa(process.execPath, [fileURLToPath(import.meta.url), file])).stdout));
      const { terms, seconds } = runs.sort((a, b) => a.seconds - b.seconds)[1];
      rows.push({ format, terms, MB: Math.round(statSync(file).size / 1e6), seconds: Number(seconds.toFixed(2)) });
    }
  }
  console.table(rows);
}
