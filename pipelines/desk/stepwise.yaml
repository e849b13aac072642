# yaml-language-server: $schema=../../schema/pipeline.schema.json
# Stepwise diving against its control and Relax-Search, on one family at the paper's size.
name: desk-stepwise

params:
  family: cbqp
  variables: 1000
  train: 160
  validation: 3
  test: 5
  seed: 1702
  collectionTime: 0.5 # of search, for each training solution
  epochs: 8
  solver: scip
  timeLimit: 10
  referenceTime: 30
  steps: [10, 20, 40]
  controlSteps: [20, 80]
  lookaheads: [0.3, 1]
  fixRatios: [0.5, 0.7, 0.9]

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

  samples:
    uses: solver-pool
    inputs:
      instance: { from: instances, split: [train, validation] }
    with:
      timeLimit: ${collectionTime}
      solutions: 1

  model:
    uses: train
    inputs:
      samples: { from: samples, split: train }
      validation: { from: samples, split: validation }
    with:
      memory: 0 # the network alone is studied
      loss: wce
      partlyFixed: true
      graph: mean-field # its dives on knapsacks are faster and better than those of `direct`
      width: 24
      rounds: 8
      epochs: ${epochs}
      batchSize: 2
      learningRate: 0.008
      schedule: cosine
      clipNorm: 1
      threads: 2

  references:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
    with:
      method: search
      timeLimit: ${referenceTime}
      seed: 1

  # Each method gets the settings that give it the lowest gap on the validation instances
  trials:
    uses: infer
    inputs:
      instance: &validation { from: instances, split: validation }
      model: model
    with:
      <<: &solving
        solver: ${solver}
        timeLimit: ${timeLimit}
      strategy: stepwise
    matrix:
      steps: ${steps}

  settings:
    uses: select-settings
    inputs: { trials: trials, model: model }
    with: { by: primalGap }

  baseline-trials:
    uses: baseline
    inputs: { instance: *validation }
    with: *solving
    matrix:
      - method: stepwise-degree
        steps: ${controlSteps}
        lookahead: ${lookaheads}
      - method: relax-search
        fixRatio: ${fixRatios}

  baseline-settings:
    uses: select-settings
    inputs: { trials: baseline-trials }
    with: { by: primalGap }

  # The test
  stepwise:
    uses: infer
    inputs:
      instance: &test { from: instances, split: test }
      model: model
      settings: settings
    with: { <<: *solving, strategy: stepwise }

  stepwise-degree:
    uses: baseline
    inputs:
      instance: *test
      settings: { from: baseline-settings, method: stepwise-degree }
    with: { <<: *solving, method: stepwise-degree }

  relax-search:
    uses: baseline
    inputs:
      instance: *test
      settings: { from: baseline-settings, method: relax-search }
    with: { <<: *solving, method: relax-search }

  search:
    uses: baseline
    inputs: { instance: *test }
    with: { <<: *solving, method: search }

  results:
    uses: evaluate
    inputs:
      runs: [stepwise, stepwise-degree, relax-search, search]
      references: references
      instances: *test

  report:
    uses: report
    inputs: { results: results }
    with: { title: Stepwise diving, against: stepwise }
