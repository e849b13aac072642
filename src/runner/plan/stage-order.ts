import { remembered } from '../../base/remembered.js';
import { lineageOf, type Plan } from './task.js';

type PlannedStage = Plan['stages'][number];

const upstreamOf = remembered(({ tasks }: PlannedStage) => new Set([...lineageOf(tasks)].map(({ stage }) => stage)));

/** Whether a stage may write a file before another has read it. One that follows from the reader cannot. */
export function mayPrecede(writer: PlannedStage, reader: PlannedStage): boolean {
  return !upstreamOf(writer).has(reader.stage);
}
