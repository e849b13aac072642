# yaml-language-server: $schema=../schema/pipeline.schema.json
# One model solved again and again with new data, where remembered solutions answer in milliseconds:
#   mbqp run pipelines/repeated.yaml
#   mbqp run pipelines/repeated.yaml --set family=obstacles --set variables=600
name: repeated

params:
  family: commitment
  variables: 1440
  train: 100
  collectionTime: 1.5
  timeLimit: 2

stages:
  instances:
    uses: generate
    with:
      family: ${family}
      variables: ${variables}
      train: ${train}
      validation: 5
      test: 10

  samples:
    uses: solver-pool
    inputs:
      instance: { from: instances, split: train }
    with:
      solutions: 1
      timeLimit: ${collectionTime}

  # The model keeps the training solutions, and its network reads their vote
  model:
    uses: train
    inputs: { samples: samples }
    with:
      loss: wce
      graph: mean-field
      partlyFixed: true
      voteFeatures: true
      width: 24
      rounds: 4
      epochs: 2
      batchSize: 2
      learningRate: 0.006
      schedule: cosine
      clipNorm: 1

  trials:
    uses: infer
    inputs:
      instance: { from: instances, split: validation }
      model: model
    with:
      timeLimit: ${timeLimit}
    matrix:
      strategy: [recall, hints]

  models:
    uses: select-settings
    inputs:
      trials: trials
      model: model

  learned:
    uses: infer
    inputs:
      instance: { from: instances, split: test }
      model: model
      settings: models
    with:
      strategy: validated
      timeLimit: ${timeLimit}

  unlearned:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
    with:
      method: search
      timeLimit: ${timeLimit}

  results:
    uses: evaluate
    inputs:
      runs: [learned, unlearned]
      settings: models
    with:
      within: 0.01

  report:
    uses: report
    inputs: { results: results }
    with: { title: One model with changing data }
