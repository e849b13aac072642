# yaml-language-server: $schema=../schema/pipeline.schema.json
# What each of our changes to the paper's network is worth, and how far a model trained at 200 variables carries.
# At 200 variables, relaxation features cut the gap of the paper's network by a factor of four or more. At larger sizes the
# direct graph without them usually has the lowest integral of the models, and the search alone beats them all.
name: ablation

params:
  families: [cbqp, cqkp, qmkp]
  variables: 200
  train: 192
  validation: 6
  test: 12
  largeSizes: [1000, 5000]
  largeTest: 2
  seed: 1
  epochs: 8
  fixRatios: [0.5, 0.7, 0.8, 0.9]
  solver: highs
  timeLimit: 1
  largeTimeLimit: 5
  referenceTime: 1
  largeReferenceTime: 10

stages:
  instances:
    uses: generate
    with:
      train: ${train}
      validation: ${validation}
      test: ${test}
      seed: ${seed}
    matrix:
      family: ${families}
      variables: ${variables}

  relaxations:
    uses: relax
    inputs: { instance: instances }

  # Few variables are fixed, so that a model can learn better solutions than the relaxation's
  samples:
    uses: randomized-relax-search
    inputs:
      instance: { from: instances, split: [train, validation] }
      relaxation: relaxations
    with: { iterations: 4000, subproblems: 5, fixRatio: 0.2 }

  trained:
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
      clipNorm: 50
    matrix:
      - loss: cl+wce
      - loss: wce
        graph: [tripartite, direct]
        relaxationFeatures: [false, true]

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
      relaxation: relaxations
      model: trained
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
      model: trained

  baseline-trials:
    uses: baseline
    inputs:
      instance: { from: instances, split: validation }
      relaxation: relaxations
    with: { <<: *solving, method: relax-search }
    matrix:
      fixRatio: ${fixRatios}

  baseline-ratios:
    uses: select-fix-ratio
    inputs:
      trials: baseline-trials
      references: { from: references, split: validation }

  # The test at the size of the training
  learned:
    uses: infer
    inputs:
      instance: { from: instances, split: test }
      relaxation: relaxations
      model: trained
      fixRatio: models
    with: *solving

  relax-search:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
      relaxation: relaxations
      fixRatio: baseline-ratios
    with: { <<: *solving, method: relax-search }

  # The test at larger sizes. Only the built-in search can take their subproblems in seconds.
  large:
    uses: generate
    with:
      test: ${largeTest}
      seed: ${seed}
    matrix:
      family: ${families}
      variables: ${largeSizes}

  large-relaxations:
    uses: relax
    inputs: { instance: large }

  large-references:
    uses: baseline
    inputs: { instance: large }
    with:
      method: search
      timeLimit: ${largeReferenceTime}
      seed: 1

  large-learned:
    uses: infer
    inputs: { instance: large, relaxation: large-relaxations, model: trained, fixRatio: models }
    match: [family]
    with: &searching
      solver: search
      timeLimit: ${largeTimeLimit}

  large-relax-search:
    uses: baseline
    inputs: { instance: large, relaxation: large-relaxations, fixRatio: baseline-ratios }
    match: [family]
    with: { <<: *searching, method: relax-search }

  # Does a prediction make the search itself faster?
  large-guided:
    uses: infer
    inputs:
      instance: large
      model: { from: trained, graph: direct, relaxationFeatures: false }
      fixRatio: models
    match: [family]
    with: { <<: *searching, strategy: repair, name: direct+repair }

  large-search:
    uses: baseline
    inputs: { instance: large }
    with: { <<: *searching, method: search }

  results:
    uses: evaluate
    inputs:
      runs: [learned, relax-search, large-learned, large-relax-search, large-guided, large-search]
      references: [{ from: references, split: test }, large-references]

  report:
    uses: report
    inputs: { results: results }
    with: { title: Changes to the network }
