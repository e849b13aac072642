import { isFileInput, type FileInput, type OptionValues } from '../../src/base/options.js';
import { remembered } from '../../src/base/remembered.js';
import { readModel } from '../../src/learning/model.js';
import { recipeOf, settingsOf, type Recipe } from '../../src/learning/training/recipe.js';
import type { PlannedInputs, PlannedTask } from '../../src/runner/stage.js';

// What a plan can tell of a model before it is trained.

/** The recipes that the task's model may turn out to have. There is none for a model of a user's module. */
export const recipesOf: (task: PlannedTask) => readonly Recipe[] = remembered(({ stage, work, inputs }) => {
  if (stage.uses === 'select-by-brier') return inputs.candidates?.flatMap(recipesOf) ?? [];
  if (stage.uses !== 'train') return [];
  const { options } = work;
  const starts = startsOf(options, inputs) ?? [undefined];
  return starts.map((start) => {
    if (start && options.epochs === 0) return start;
    const { loss, ...settings } = settingsOf(options, start);
    return { ...settings, loss: typeof loss === 'string' ? loss : loss.$module };
  });
});

/** The same for the model that a training goes on from, if it has one. */
export function startsOf({ startFrom }: OptionValues, { start }: PlannedInputs): readonly Recipe[] | undefined {
  return isFileInput(startFrom) ? [recipeIn(startFrom)] : start && recipesOf(start[0]);
}

const recipeIn = remembered(({ $file }: FileInput): Recipe => recipeOf(readModel($file)));
