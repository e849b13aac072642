import { counted } from '../../base/counted.js';
import { byKey } from '../../base/group.js';
import type { Forecast } from '../../runner/plan/forecast.js';
import type { RunSummary } from '../../runner/run.js';

type DryRun = RunSummary & { readonly forecasts: readonly Forecast[] };

const MAX_REASONS = 10;

export function forecastAsJson({ artifacts, stages, forecasts }: DryRun): object {
  const tasks = forecasts.map(({ task, isCertain, reason }) => ({ id: task.id, certain: isCertain, reason }));
  return { artifacts, stages, dryRun: true, ...costOf(forecasts), tasks };
}

export function describeForecast({ stages, forecasts }: DryRun): string {
  const byStage = byKey(forecasts, ({ task }) => task.stage.id);
  const lines = Object.entries(stages).flatMap(([id, { uses, ran, cached }]) => {
    const own = byStage.get(id) ?? [];
    const reasons = [...byKey(own, verdictOf)].map(
      ([text, alike]) => `  ${alike.length} ${text}${alike.length === 1 ? ` (${alike[0].task.id})` : ''}`,
    );
    const more = reasons.length > MAX_REASONS ? [`  and more; "mbqp why" lists each task`] : [];
    const { coreHours } = costOf(own);
    return [
      `${id} (${uses}): ${cached} of ${ran + cached} cached${coreHours > 0 ? `, ${hours(coreHours)} to go` : ''}`,
      ...reasons.slice(0, MAX_REASONS),
      ...more,
    ];
  });
  const certain = forecasts.filter(({ isCertain }) => isCertain).length;
  const { coreHours, unestimated } = costOf(forecasts);
  const unknown = unestimated > 0 ? `, and ${counted(unestimated, 'task')} with no time limit and no earlier run` : '';
  const estimate = forecasts.length > 0 ? [`Estimate: ${hours(coreHours)}${unknown}.`] : [];
  const total = `Tasks: ${certain} would run, and ${forecasts.length - certain} more may.`;
  return [...lines, '', total, ...estimate].join('\n');
}

export function verdictOf({ isCertain, reason }: Forecast): string {
  return isCertain ? `would run: ${reason}` : `may run, ${reason}`;
}

function costOf(forecasts: readonly Forecast[]): { coreHours: number; unestimated: number } {
  return {
    coreHours: forecasts.reduce((sum, { coreSeconds = 0 }) => sum + coreSeconds, 0) / 3600,
    unestimated: forecasts.filter(({ coreSeconds }) => coreSeconds === undefined).length,
  };
}

function hours(coreHours: number): string {
  return `${Number(coreHours.toPrecision(coreHours < 10 ? 2 : 4))} core-hours`;
}
