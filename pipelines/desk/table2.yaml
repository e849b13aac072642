# yaml-language-server: $schema=../../schema/pipeline.schema.json
# Table 2 on two cores. To take one family at a time: --set 'families=[cbqp]'
name: desk-table2
extends: ../paper/table2.yaml

params:
  train: 64
  validation: 3
  test: 5
  trialTime: 30
  referenceTime: 120
  fixRatios: [0.3, 0.5, 0.6, 0.7, 0.8, 0.9] # at the higher ones, a model leaves a wind farm too few sites
  collector: search
  relaxationTime: 5
  collectionTime: 0.1
  collectionFixRatio: 0.8
  searchTime: 0.5
  stepwiseEpochs: 20
  width: 32
  heads: 4
  neighbourFeatures: true # in place of the training that two cores cannot afford
  epochs: 8
  batchSize: 2
  learningRate: 0.006
  schedule: cosine
  clipNorm: 50
  trainingThreads: 1
