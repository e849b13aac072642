import { groupBy } from '../../../base/group.js';
import { describeLabels, labelsWhere } from '../../../base/labels.js';
import type { Epoch } from '../../../learning/training/training.js';
import { withAttachment, type Provenance, type ProvenanceTask } from '../../../runner/provenance.js';
import { trainingCurve } from '../attachments.js';
import { drawChart, type Series } from '../charts/line-chart.js';
import { paletteOf, strokeOf } from '../charts/palette.js';
import { figureFile, type Figure, type Section } from '../section.js';

type Training = ProvenanceTask & { readonly attachment: { readonly epochs: readonly Epoch[] } };

const CHARTS = [
  { column: 'loss', label: 'Training loss, each scaled to its own range', scaled: withinRange },
  { column: 'brier', label: 'Weighted Brier score in validation', scaled: (values: number[]) => values },
] as const;

/** Two charts for each data set of each training stage. */
export function trainingSection(provenance: Provenance): Section {
  const sets = provenance.stages.flatMap(({ tasks }) => {
    const trainings = withAttachment(provenance, trainingCurve, tasks).filter(({ rung }) => !rung?.isContinued);
    return groupBy(trainings, (task) => labelsOf(task, false));
  });
  return { heading: 'Training', figures: sets.flatMap((tasks, k) => chartsOf(tasks, k + 1)) };
}

function chartsOf(tasks: readonly Training[], number: number): Figure[] {
  const graphs = [...new Set(tasks.map(({ options }) => String(options.graph)))];
  const title = [labelsOf(tasks[0], false), `${graphs.join(' and ')} graph`].filter(Boolean).join(', ');
  const curves = tasks.map(({ attachment }) => attachment.epochs);
  const epochs = Math.max(...curves.map(({ length }) => length));
  const named = tasks.map((task) => ({
    name: labelsOf(task, true) || `loss=${String(task.options.loss)}`,
    method: task.options.partlyFixed ? 'stepwise' : String(task.options.loss),
  }));
  const palette = paletteOf(named);
  const ticks = epochs > 10 ? 5 : Array.from({ length: epochs }, (_, k) => k + 1);
  const x = { label: 'Epoch', tickFormat: 'd', ticks };
  return CHARTS.flatMap(({ column, label, scaled }) => {
    const series = named.flatMap(({ name }, k): Series[] => {
      const values = scaled(curves[k].flatMap((epoch) => epoch[column] ?? []));
      const points = values.map((value, epoch) => [epoch + 1, value] as const);
      return points.length > 0 ? [{ name, stroke: strokeOf(palette, name), points }] : [];
    });
    if (series.length === 0) return [];
    const svg = drawChart({ title, isLow: true, curve: 'linear', x, y: { label, nice: true }, series });
    return { file: figureFile(`plots/${column}-`, number, labelsOf(tasks[0], false) || 'training'), svg };
  });
}

/** The labels that the stage's own sweep gave, or those that came with its data. */
function labelsOf({ labels, options }: ProvenanceTask, isOwn: boolean): string {
  return describeLabels(labelsWhere(labels, (name) => name in options === isOwn));
}

function withinRange(values: number[]): number[] {
  const least = Math.min(...values);
  const most = Math.max(...values);
  return values.map((value) => (most > least ? (value - least) / (most - least) : 1));
}
