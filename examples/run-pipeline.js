// node run-pipeline.js PIPELINE
import { runPipeline } from 'mbqp';

for (const timeLimit of [0.1, 0.2]) {
  const artifactsDir = `artifacts/limit-${timeLimit}`;
  const { stages, failures } = await runPipeline(process.argv[2], { params: { timeLimit }, artifactsDir });
  for (const [id, { ran, cached }] of Object.entries(stages)) console.log(`${id}: ${ran} ran, ${cached} cached`);
  for (const { task, message } of failures) console.error(`${task} failed: ${message}`);
}
