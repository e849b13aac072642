# yaml-language-server: $schema=../../schema/pipeline.schema.json
# Does learning pay? Stepwise diving against its control, the paper's networks, Relax-Search and the built-in search,
# on four families and in three wind regions that no model has seen. To run one part:
#   --until part-reports/family=cbqp   (or cqkp, qmkp, wflop, regions)
name: desk-learning

params:
  families: [cbqp, cqkp, qmkp, wflop]
  trainRegions: [pacific-northwest, mid-atlantic, maine, gulf-of-mexico, south-atlantic]
  testRegions: [california, hawaii, great-lakes]
  variables: 1000
  train: 160
  validation: 3
  regionValidation: 5 # one from each training region
  test: 15
  seed: 2312 # no other pipeline or benchmark draws from it
  trainingSeeds: [1, 2, 3]
  collectionTime: 0.5 # of search, for each training solution of stepwise
  subproblemTime: 0.1 # of search, for each of the ten positives of wce and cl+wce
  epochs: 8
  paperEpochs: 3 # these take as long as the 8 of stepwise
  solver: scip
  timeLimit: 10
  referenceTime: 20
  steps: [10, 20, 40]
  controlSteps: [20, 80]
  lookaheads: [0.3, 1]
  fixRatios: [0.3, 0.5, 0.7, 0.8, 0.9]

stages:
  families:
    uses: generate
    with: &drawing
      variables: ${variables}
      train: ${train}
      validation: ${validation}
      test: ${test}
      seed: ${seed}
    matrix:
      family: ${families}

  regions:
    uses: cross-region
    labels: { family: regions } # with `match`, this keeps its models apart from those of the families
    with:
      <<: *drawing
      trainRegions: ${trainRegions}
      testRegions: ${testRegions}
      validation: ${regionValidation}

  # Our network
  solutions:
    uses: solver-pool
    inputs:
      instance: &learning
        - { from: families, split: [train, validation] }
        - { from: regions, split: [train, validation] }
    with:
      timeLimit: ${collectionTime}
      solutions: 1

  models:
    uses: train
    inputs:
      samples: { from: solutions, split: train }
      validation: { from: solutions, split: validation }
    match: [family]
    with:
      memory: 0 # the network alone is studied
      loss: wce
      partlyFixed: true
      graph: mean-field
      width: 24
      rounds: 8
      epochs: ${epochs}
      batchSize: 2
      learningRate: 0.008
      schedule: cosine
      clipNorm: 1
    matrix:
      seed: ${trainingSeeds}

  # The paper's network, with the settings of table2.yaml
  relaxations:
    uses: relax
    inputs: { instance: *learning }
    with: { timeLimit: 5 }

  samples:
    uses: randomized-relax-search
    inputs: { instance: *learning, relaxation: relaxations }
    with:
      timeLimit: ${subproblemTime}
      fixRatio: 0.8

  paper-models:
    uses: train
    inputs:
      samples: { from: samples, split: train }
      validation: { from: samples, split: validation }
    match: [family]
    with:
      memory: 0
      width: 32
      heads: 4
      neighbourFeatures: true
      epochs: ${paperEpochs}
      batchSize: 2
      learningRate: 0.006
      schedule: cosine
      clipNorm: 50
    matrix:
      loss: [wce, cl+wce]

  # Each method gets the settings that give it the lowest gap on the validation instances
  trials:
    uses: infer
    inputs:
      instance: &validation
        - { from: families, split: validation }
        - { from: regions, split: validation }
      model: { from: models, seed: 1 }
    match: [family]
    with:
      <<: &solving
        solver: ${solver}
        timeLimit: ${timeLimit}
      strategy: stepwise
    matrix:
      steps: ${steps}

  settings:
    uses: select-settings
    inputs: { trials: trials }
    pool: [seed] # the choice serves every training seed
    with: { by: primalGap }

  paper-trials:
    uses: infer
    inputs: { instance: *validation, model: paper-models }
    match: [family]
    with: *solving
    matrix:
      fixRatio: ${fixRatios}

  paper-settings:
    uses: select-settings
    inputs: { trials: paper-trials }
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
      instance: &test
        - { from: families, split: test }
        - { from: regions, split: test }
      model: models
      settings: settings
    match: [family]
    with: { <<: *solving, strategy: stepwise }

  one-prediction:
    uses: infer
    inputs: { instance: *test, model: paper-models, settings: paper-settings }
    match: [family]
    with: *solving

  stepwise-degree:
    uses: baseline
    inputs:
      instance: *test
      settings: { from: baseline-settings, method: stepwise-degree }
    match: [family]
    with: { <<: *solving, method: stepwise-degree }

  relax-search:
    uses: baseline
    inputs:
      instance: *test
      settings: { from: baseline-settings, method: relax-search }
    match: [family]
    with: { <<: *solving, method: relax-search }

  search:
    uses: baseline
    inputs: { instance: *test }
    with: { <<: *solving, method: search }

  references:
    uses: baseline
    inputs: { instance: *test }
    with:
      method: search
      timeLimit: ${referenceTime}
      seed: 1

  # Each part alone, and then all together
  parts:
    uses: evaluate
    inputs: &everything
      runs: [stepwise, stepwise-degree, one-prediction, relax-search, search]
      references: references
      instances: *test
    per: [family]
    match: [family]

  part-reports:
    uses: report
    inputs: { results: parts }
    with: &reporting { title: Does learning pay?, against: stepwise }

  results:
    uses: evaluate
    inputs: *everything

  report:
    uses: report
    inputs: { results: results }
    with: *reporting
