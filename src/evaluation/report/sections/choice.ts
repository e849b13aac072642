import { describeLabels, labelsWhere } from '../../../base/labels.js';
import { withAttachment, type Provenance } from '../../../runner/provenance.js';
import { describeSettings } from '../../metrics/settings.js';
import { fixRatioScores, modelScores, settingsScores } from '../attachments.js';
import type { Section, ReportTable } from '../section.js';

interface Choice {
  /** What it was made for. */
  readonly subject: string;
  /** The winner first. */
  readonly scores: readonly (readonly [candidate: string, score: number])[];
}

/** How λ and p were chosen on the validation instances. */
export function choiceSection(provenance: Provenance): Section {
  const models = withAttachment(provenance, modelScores).map((task): Choice => {
    const { candidates } = task.attachment;
    const scores = candidates.map(
      ({ labels, brier }) => [describeLabels(labelsWhere(labels, (name) => !(name in task.labels))), brier] as const,
    );
    return { subject: describeLabels(task.labels), scores: scores.sort(([, a], [, b]) => a - b) };
  });
  const ratios = withAttachment(provenance, fixRatioScores).map((task): Choice => ({
    subject: describeLabels(task.labels),
    scores: task.attachment.scores.map(({ fixRatio, primalIntegral }) => [`p=${fixRatio}`, primalIntegral]),
  }));
  const settings = withAttachment(provenance, settingsScores).map(({ labels, attachment: { by, scores } }): Choice => {
    const criterion = by === 'primalGap' ? 'by primal gap' : 'by primal integral';
    return {
      subject: [describeLabels(labels), scores[0].method, criterion].filter(Boolean).join(', '),
      scores: scores.map((score) => [describeSettings(score), score[by]]),
    };
  });
  const byBrier = 'The model with the lowest weighted Brier score on the validation instances.';
  const byIntegral = 'The fix ratio p with the lowest mean primal integral on the validation instances.';
  const tables = [
    choiceTable('models', byBrier, models, 2),
    choiceTable('fix-ratios', byIntegral, ratios, 3),
    choiceTable('settings', 'The way to solve with the lowest mean on the validation instances.', settings, 4),
  ];
  return { heading: 'Choices on validation', tables };
}

function choiceTable(name: string, caption: string, all: readonly Choice[], digits: number): ReportTable {
  const { compare } = new Intl.Collator('en');
  const choices = all.filter(({ scores }) => scores.length > 1).sort((a, b) => compare(a.subject, b.subject));
  const names = choices.flatMap(({ scores }) => scores.map(([candidate]) => candidate));
  const candidates = [...new Set(names)].sort(compare);
  const rows = choices.map(({ subject, scores }) => {
    const byCandidate = new Map(scores);
    return [subject || 'all', scores[0][0], ...candidates.map((each) => byCandidate.get(each)?.toFixed(digits) ?? '-')];
  });
  const records = choices.flatMap(({ subject, scores }) =>
    scores.map(([candidate, score], rank) => ({ subject, candidate, score, chosen: rank === 0 })),
  );
  return { name, caption, table: { header: ['for', 'chosen', ...candidates], wordColumns: 2, rows }, records };
}
