# yaml-language-server: $schema=../schema/pipeline.schema.json
# Trains on small instances and tests on ever larger ones. The report plots the time to 2% against the size.
#   mbqp run pipelines/scale.yaml
#   mbqp run pipelines/scale.yaml --set family=facility --set small=6000 --set sizes=[6000,19000,60000] --set timeLimit=4
name: scale

params:
  family: lot-sizing
  small: 1440 # variables
  sizes: [1440, 4320, 14400, 28800]
  train: 80
  test: 3
  collectionTime: 1 # for each of an instance's two solves
  firstTrainingTime: 15
  trainingTime: 60
  timeLimit: 12

stages:
  instances:
    uses: generate
    with:
      family: ${family}
      variables: ${small}
      train: ${train}

  samples:
    uses: solver-pool
    inputs: { instance: instances }
    with:
      solutions: 1
      timeLimit: ${collectionTime}

  first-model:
    uses: train
    inputs: { samples: samples }
    with: &network
      loss: wce
      graph: bipartite
      width: 16
      rounds: 4
      memory: 0
      epochs: 400
      timeLimit: ${firstTrainingTime}
      batchSize: 2
      learningRate: 0.02
      schedule: cosine
      clipNorm: 1
      threads: 2

  # With the first model, the search finds better solutions to learn from
  improved:
    uses: improve-samples
    inputs:
      instance: instances
      samples: samples
      model: first-model
    with:
      timeLimit: ${collectionTime}

  model:
    uses: train
    inputs:
      samples: improved
      start: first-model
    with:
      <<: *network
      timeLimit: ${trainingTime}

  larger:
    uses: generate
    with:
      family: ${family}
      test: ${test}
    matrix:
      variables: ${sizes}

  learned:
    uses: infer
    inputs:
      instance: larger
      model: model
    with:
      strategy: hints
      name: with the model
      timeLimit: ${timeLimit}

  unlearned:
    uses: baseline
    inputs: { instance: larger }
    with:
      method: search
      timeLimit: ${timeLimit}

  results:
    uses: evaluate
    inputs:
      runs: [learned, unlearned]
    with:
      within: 0.02

  report:
    uses: report
    inputs: { results: results }
    with: { title: 'Trained on small instances, tested on large ones' }
