import { catalog } from '../../stages/catalog.js';
import { inPackage } from '../base/files/package-folder.js';
import { ProcessExecutor } from '../runner/process-executor.js';
import { Batch } from '../slurm/batch.js';
import { runPack } from '../slurm/node.js';

const executor = new ProcessExecutor(inPackage('dist/worker.js'));
await runPack(new Batch(process.argv[2]), Number(process.env.SLURM_ARRAY_TASK_ID), catalog, executor);
