# yaml-language-server: $schema=../schema/pipeline.schema.json
# The paper's whole method, and stepwise diving, at a size that takes a few minutes on two cores.
name: quickstart

params:
  family: cbqp
  variables: 200
  train: 48
  validation: 4
  test: 8
  seed: 1
  lambdas: [0.1, 1] # the contrastive loss needs long training, so validation may choose a smaller weight
  epochs: 24
  stepwiseEpochs: 8
  fixRatios: [0.7, 0.8, 0.9]
  steps: [6, 20]
  solver: highs # or scip, gurobi, search
  timeLimit: 1
  collector: search # the solver that finds the training solutions
  referenceTime: 1

stages:
  instances:
    uses: generate
    with:
      family: ${family}
      variables: ${variables}
      train: ${train}
      validation: ${validation}
      test: ${test}
      seed: ${seed}

  # Training data
  relaxations:
    uses: relax
    inputs: { instance: instances }

  samples:
    uses: randomized-relax-search
    inputs:
      instance: { from: instances, split: [train, validation] }
      relaxation: relaxations
    with:
      solver: ${collector}
      iterations: 1000
      timeLimit: 5
      fixRatio: 0.8

  # The paper's models, of which the best for each loss goes on
  candidates:
    uses: train
    inputs:
      samples: { from: samples, split: train }
      validation: { from: samples, split: validation }
    with:
      memory: 0 # the network alone is studied
      width: 32
      heads: 4
      epochs: ${epochs}
      batchSize: 2
      learningRate: 0.003
      schedule: cosine
    matrix:
      - loss: [wce, cl]
      - loss: cl+wce
        lambda: ${lambdas}

  selected:
    uses: select-by-brier
    inputs:
      candidates: candidates
      validation: { from: samples, split: validation }

  # Stepwise diving learns from partly fixed problems, and needs only one good solution of each
  solutions:
    uses: solver-pool
    inputs:
      instance: { from: instances, split: [train, validation] }
    with: { solver: '${collector}', iterations: 20000, timeLimit: 5, solutions: 1 }

  stepwise-model:
    uses: train
    inputs:
      samples: { from: solutions, split: train }
      validation: { from: solutions, split: validation }
    with:
      memory: 0 # the network alone is studied
      loss: wce
      partlyFixed: true
      graph: mean-field
      width: 24
      rounds: 8
      epochs: ${stepwiseEpochs}
      batchSize: 1
      learningRate: 0.006
      schedule: cosine
      clipNorm: 1

  # The search alone, for the values that gaps are measured against
  references:
    uses: baseline
    inputs:
      instance: { from: instances, split: [validation, test] }
    with:
      method: search
      timeLimit: ${referenceTime}
      seed: 1

  # Every method that fixes variables gets the fix ratio that suits it on the validation instances
  model-trials:
    uses: infer
    inputs:
      instance: { from: instances, split: validation }
      model: selected
    with: &solving
      solver: ${solver}
      timeLimit: ${timeLimit}
    matrix:
      fixRatio: ${fixRatios}

  models:
    uses: select-fix-ratio
    inputs:
      trials: model-trials
      references: { from: references, split: validation }
      model: selected

  baseline-trials:
    uses: baseline
    inputs:
      instance: { from: instances, split: validation }
      relaxation: relaxations
    with: *solving
    matrix:
      method: [relax-search, degree]
      fixRatio: ${fixRatios}

  baseline-ratios:
    uses: select-fix-ratio
    inputs:
      trials: baseline-trials
      references: { from: references, split: validation }

  # The two that dive in steps get their number of steps in the same way
  stepwise-trials:
    uses: infer
    inputs:
      instance: { from: instances, split: validation }
      model: stepwise-model
    with: { <<: *solving, strategy: stepwise }
    matrix:
      steps: ${steps}

  stepwise-settings:
    uses: select-settings
    inputs:
      trials: stepwise-trials
      references: { from: references, split: validation }
      model: stepwise-model

  control-trials:
    uses: baseline
    inputs:
      instance: { from: instances, split: validation }
    with: { <<: *solving, method: stepwise-degree }
    matrix:
      steps: ${steps}
      lookahead: [0.5, 1]

  control-settings:
    uses: select-settings
    inputs:
      trials: control-trials
      references: { from: references, split: validation }

  # The test
  stepwise:
    uses: infer
    inputs:
      instance: { from: instances, split: test }
      model: stepwise-model
      settings: stepwise-settings
    with: { <<: *solving, strategy: stepwise }

  stepwise-degree:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
      settings: control-settings
    with: { <<: *solving, method: stepwise-degree }

  learned:
    uses: infer
    inputs:
      instance: { from: instances, split: test }
      model: selected
      fixRatio: models
    with: *solving

  repaired:
    uses: infer
    inputs:
      instance: { from: instances, split: test }
      model: { from: selected, loss: cl+wce }
      fixRatio: models
    with: { <<: *solving, strategy: repair }

  relax-search:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
      relaxation: relaxations
      fixRatio: { from: baseline-ratios, method: relax-search }
    with: { <<: *solving, method: relax-search }

  degree:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
      fixRatio: { from: baseline-ratios, method: degree }
    with: { <<: *solving, method: degree }

  untuned:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
      relaxation: relaxations
    with: *solving
    matrix:
      method: [solver, rens, undercover, surco, search]

  results:
    uses: evaluate
    inputs:
      runs: [stepwise, stepwise-degree, learned, repaired, relax-search, degree, untuned]
      references: { from: references, split: test }
      samples: samples

  report:
    uses: report
    inputs: { results: results }
    with: { title: Quickstart, against: stepwise }
