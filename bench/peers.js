import { execa } from 'execa';
import { homedir } from 'node:os';
import { join } from 'node:path';

/** A Python that can import the module: `MBQP_PYTHON`, `python3`, or else one set up with these requirements. */
export async function pythonWith(module, requirements) {
  const { MBQP_PYTHON = 'python3', XDG_DATA_HOME = join(homedir(), '.local/share') } = process.env;
  const folder = join(process.env.MBQP_HOME ?? join(XDG_DATA_HOME, 'mbqp'), 'peers', module);
  const own = join(folder, 'bin/python');
  for (const python of [MBQP_PYTHON, own]) {
    if (!(await execa(python, ['-c', `import ${module}`], { reject: false })).failed) return python;
  }
  console.error(`Installing ${requirements.join(' ')} in ${folder}`);
  await execa(MBQP_PYTHON, ['-m', 'venv', folder]);
  await execa(own, ['-m', 'pip', 'install', '--quiet', ...requirements]);
  return own;
}
