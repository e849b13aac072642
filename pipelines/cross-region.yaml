# yaml-language-server: $schema=../schema/pipeline.schema.json
# Learns wind farm layouts in some regions and tests them in others, at a size that takes minutes on two cores.
#   --set design=leave-one-out   tests each region with a model of all the others
#   --set design=matrix          trains in each region alone, and says what each test region loses with another's model
name: cross-region

params:
  design: holdout
  trainRegions: [pacific-northwest, mid-atlantic, maine, gulf-of-mexico, south-atlantic]
  testRegions: [california, hawaii, great-lakes]
  homeModels: true # a matrix also trains in each test region
  regionsFolder: null # your own climates, as FOLDER/REGION/SITE.json
  variables: 240
  train: 80 # for each model, over all of its regions
  validation: 10
  test: 6 # for each region
  seed: 1224
  stepwiseEpochs: 6
  steps: [10, 20]
  lambdas: [1, 5]
  epochs: 10
  fixRatios: [0.1, 0.5, 0.6, 0.9] # of eight from 0.1 to 0.9, those that some method did best with in validation
  solver: highs # or scip, gurobi, search
  completeSolver: highs # the one that runs alone, as the method `solver`
  timeLimit: 0.5
  referenceTime: 2

stages:
  instances:
    uses: cross-region
    with:
      design: ${design}
      trainRegions: ${trainRegions}
      testRegions: ${testRegions}
      regionsFolder: ${regionsFolder}
      variables: ${variables}
      homeModels: ${homeModels}
      train: ${train}
      validation: ${validation}
      test: ${test}
      seed: ${seed}

  relaxations:
    uses: relax
    inputs: { instance: instances }
    with: { iterations: 30 }

  samples:
    uses: randomized-relax-search
    inputs:
      instance: { from: instances, split: [train, validation] }
      relaxation: relaxations
    with: { iterations: 6000, subproblems: 6, fixRatio: 0.1 }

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

  solutions:
    uses: solver-pool
    inputs:
      instance: { from: instances, split: [train, validation] }
    with: { iterations: 30000, solutions: 1 }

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

  references:
    uses: baseline
    inputs:
      instance: { from: instances, split: [validation, test] }
    with:
      method: search
      timeLimit: ${referenceTime}
      seed: 1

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
      lookahead: [0.3, 1]

  control-settings:
    uses: select-settings
    inputs:
      trials: control-trials
      references: { from: references, split: validation }

  # Only from here on is a test region's result seen
  learned:
    uses: infer
    inputs:
      instance: &test { from: instances, split: test }
      model: selected
      fixRatio: models
    with: *solving

  repaired:
    uses: infer
    inputs:
      instance: *test
      model: { from: selected, loss: cl+wce }
      fixRatio: models
    with: { <<: *solving, strategy: repair }

  stepwise:
    uses: infer
    inputs: { instance: *test, model: stepwise-model, settings: stepwise-settings }
    with: { <<: *solving, strategy: stepwise }

  stepwise-degree:
    uses: baseline
    inputs: { instance: *test, settings: control-settings }
    with: { <<: *solving, method: stepwise-degree }

  relax-search:
    uses: baseline
    inputs:
      instance: *test
      relaxation: relaxations
      fixRatio: { from: baseline-ratios, method: relax-search }
    with: { <<: *solving, method: relax-search }

  degree:
    uses: baseline
    inputs:
      instance: *test
      fixRatio: { from: baseline-ratios, method: degree }
    with: { <<: *solving, method: degree }

  untuned:
    uses: baseline
    inputs: { instance: *test, relaxation: relaxations }
    with: *solving
    matrix:
      method: [rens, search]

  alone:
    uses: baseline
    inputs: { instance: *test }
    with:
      method: solver
      solver: ${completeSolver}
      timeLimit: ${timeLimit}

  results:
    uses: evaluate
    inputs:
      runs: [learned, repaired, stepwise, stepwise-degree, relax-search, degree, untuned, alone]
      references: { from: references, split: test }
      instances: *test

  report:
    uses: report
    inputs: { results: results }
    with: { title: Across wind regions, against: stepwise }
