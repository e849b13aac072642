import { inPackage } from '../base/files/package-folder.js';
import { ProcessExecutor } from '../runner/execute/process-executor.js';
import { Batch } from '../runner/execute/slurm/batch.js';
import { runPack } from '../runner/execute/slurm/node.js';

const executor = new ProcessExecutor(inPackage('dist/worker.js'));
await runPack(new Batch(process.argv[2]), Number(process.env.SLURM_ARRAY_TASK_ID), executor);
