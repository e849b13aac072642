# yaml-language-server: $schema=../schema/pipeline.schema.json
# What `mbqp train` runs on problems with continuous variables. The search and a network take turns: a first network
# helps the search to better solutions, and then goes on learning from those.
extends: train.yaml
name: train-mixed

params:
  firstTrainingTime: 15
  threads: 2
  strategies: [recall, hints]

stages:
  first-model:
    uses: train
    inputs:
      samples: { from: samples, split: train }
    with: &network
      loss: wce
      graph: bipartite
      width: 16
      rounds: 4
      memory: 0
      epochs: 100
      timeLimit: ${firstTrainingTime}
      batchSize: 2
      learningRate: 0.02
      schedule: cosine
      clipNorm: 1
      threads: ${threads}

  improved:
    uses: improve-samples
    inputs:
      instance: { from: instances, split: [train, validation] }
      samples: samples
      model: first-model
    with:
      timeLimit: ${collectionTime}

  candidates:
    uses: train
    inputs:
      samples: { from: improved, split: train }
      validation: &scored { from: improved, split: '${scoredOn}' }
      start: first-model
    with:
      <<: *network
      memory: 16
      epochs: 400
      timeLimit: ${trainingTime}

  selected:
    inputs:
      validation: *scored
