# yaml-language-server: $schema=../../schema/pipeline.schema.json
# The paper's Table 2 at its full settings, for a cluster: mbqp run pipelines/paper/table2.yaml --executor slurm
# Tables 3 and 4 and the desk studies extend this file.
name: paper-table2

params:
  title: 'Table 2: four families, with SCIP'
  families: [cbqp, qmkp, cqkp, wflop]
  variables: 1000
  train: 800
  validation: 20
  test: 100
  seed: 1
  solver: scip
  timeLimit: 60
  trialTime: 60 # for each fix ratio on each validation instance
  referenceTime: 600
  fixRatios: [0.5, 0.6, 0.7, 0.8, 0.9]
  untuned: [solver, rens, rens-qp, undercover, surco, search]
  notInPaper: [rens-qp, search] # of those
  # 1,000 s for the relaxation and for each of ten subproblems make the paper's 11,000 s
  collector: scip
  relaxationTime: 1000
  collectionTime: 1000
  collectionFixRatio: 0.7
  searchTime: 5 # for each training solution of stepwise
  stepwiseEpochs: 8
  lambdas: [1, 2, 5, 7]
  width: 64
  heads: 8
  neighbourFeatures: false
  epochs: 100
  batchSize: 16
  learningRate: 0.00001
  schedule: constant
  clipNorm: null
  trainingThreads: 16

slurm: { memory: 10G }

stages:
  instances:
    uses: generate
    with:
      variables: ${variables}
      train: ${train}
      validation: ${validation}
      test: ${test}
      seed: ${seed}
    matrix:
      family: ${families}

  # Training data
  collection-relaxations:
    uses: relax
    inputs:
      instance: &learning { from: instances, split: [train, validation] }
    with:
      solver: ${collector}
      timeLimit: ${relaxationTime}

  samples:
    uses: randomized-relax-search
    inputs: { instance: *learning, relaxation: collection-relaxations }
    with:
      solver: ${collector}
      timeLimit: ${collectionTime}
      fixRatio: ${collectionFixRatio}

  # The paper's network with each loss
  candidates:
    uses: train
    inputs:
      samples: { from: samples, split: train }
      validation: { from: samples, split: validation }
    with:
      memory: 0 # the network alone is studied
      width: ${width}
      heads: ${heads}
      neighbourFeatures: ${neighbourFeatures}
      epochs: ${epochs}
      batchSize: ${batchSize}
      learningRate: ${learningRate}
      schedule: ${schedule}
      clipNorm: ${clipNorm}
      threads: ${trainingThreads}
    matrix:
      - loss: [wce, cl]
      - loss: cl+wce
        lambda: ${lambdas}

  selected:
    uses: select-by-brier
    inputs:
      candidates: candidates
      validation: { from: samples, split: validation }

  # A timed method is charged for its relaxation, so it gets a quick one
  relaxations:
    uses: relax
    inputs: { instance: instances }
    with: { solver: search, timeLimit: 5 }

  # Our own network, for stepwise diving
  solutions:
    uses: solver-pool
    inputs: { instance: *learning }
    with: { solutions: 1, timeLimit: '${searchTime}' }

  stepwise-model:
    uses: train
    inputs:
      samples: { from: solutions, split: train }
      validation: { from: solutions, split: validation }
    with:
      memory: 0
      loss: wce
      partlyFixed: true
      graph: mean-field
      width: 24
      rounds: 8
      epochs: ${stepwiseEpochs}
      batchSize: 2
      learningRate: 0.008
      schedule: cosine
      clipNorm: 1

  # Longer searches, for the values that gaps are measured against
  trial-references:
    uses: baseline
    inputs:
      instance: &validation { from: instances, split: validation }
    with: { method: search, seed: 1, timeLimit: '${trialTime}' }

  references:
    uses: baseline
    inputs:
      instance: &test { from: instances, split: test }
    with: { method: search, seed: 1, timeLimit: '${referenceTime}' }

  # Every method that dives gets the fix ratio that suits it on the validation instances
  model-trials:
    uses: infer
    inputs: { instance: *validation, model: selected }
    with: &trying
      solver: ${solver}
      timeLimit: ${trialTime}
    matrix:
      fixRatio: ${fixRatios}

  models:
    uses: select-fix-ratio
    inputs: { trials: model-trials, references: trial-references, model: selected }

  baseline-trials:
    uses: baseline
    inputs: { instance: *validation, relaxation: relaxations }
    with: *trying
    matrix:
      method: [relax-search, degree]
      fixRatio: ${fixRatios}

  baseline-ratios:
    uses: select-fix-ratio
    inputs: { trials: baseline-trials, references: trial-references }

  # The test
  learned:
    uses: infer
    inputs: { instance: *test, model: selected, fixRatio: models }
    with: &solving
      solver: ${solver}
      timeLimit: ${timeLimit}

  untuned:
    uses: baseline
    inputs: { instance: *test, relaxation: relaxations }
    with: *solving
    matrix:
      method: ${untuned}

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

  stepwise:
    uses: infer
    inputs: { instance: *test, model: stepwise-model }
    with: { <<: *solving, strategy: stepwise }

  # The paper's methods against the best that they found themselves, as it has no `search` in its reference values
  paper-methods:
    uses: evaluate
    inputs:
      runs: [learned, untuned, relax-search]
    with:
      omit: ${notInPaper}

  results:
    uses: evaluate
    inputs:
      runs: [learned, untuned, relax-search, degree, stepwise]
      references: references
      instances: *test

  report:
    uses: report
    inputs: { results: results }
    with:
      title: ${title}
