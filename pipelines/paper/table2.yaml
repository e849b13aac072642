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
  untuned: [solver, rens, undercover, surco, search]
  # 1,000 s for the relaxation and for each of ten subproblems make the paper's 11,000 s
  collector: scip
  relaxationTime: 1000
  collectionTime: 1000
  collectionFixRatio: 0.7
  searchTime: 5 # for each training solution of our variant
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
    with: &fitting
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

  # Our best variant. Few variables are fixed, so that it can learn better solutions than the relaxation's.
  search-samples:
    uses: randomized-relax-search
    inputs: { instance: *learning, relaxation: relaxations }
    with: { subproblems: 3, fixRatio: 0.1, timeLimit: '${searchTime}' }

  direct:
    uses: train
    inputs:
      samples: { from: search-samples, split: train }
      validation: { from: search-samples, split: validation }
    with: { <<: *fitting, loss: wce, graph: direct, relaxationFeatures: true }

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

  # Repair widens its subproblem by itself, so it starts narrow
  repaired:
    uses: infer
    inputs: { instance: *test, relaxation: relaxations, model: direct }
    with: { <<: *solving, strategy: repair, fixRatio: 0.9, name: direct+repair }

  # What `mbqp solve --model` does
  repaired-search:
    uses: infer
    inputs: { instance: *test, relaxation: relaxations, model: direct }
    with: { <<: *solving, solver: search, strategy: repair, fixRatio: 0.9, name: direct+repair+search }

  results:
    uses: evaluate
    inputs:
      runs: [learned, untuned, relax-search, degree, repaired, repaired-search]
      references: references
      instances: *test

  report:
    uses: report
    inputs: { results: results }
    with:
      title: ${title}
