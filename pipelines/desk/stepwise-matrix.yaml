# yaml-language-server: $schema=../../schema/pipeline.schema.json
# What a region loses when its model is trained in another. There are eight models, so the farms are smaller.
name: desk-stepwise-matrix
extends: stepwise-regions.yaml

params:
  design: matrix
  variables: 400
  train: 80
  validation: 3
  test: 10
  collectionTime: 0.25
  epochs: 6
  solver: highs
  timeLimit: 0.5
  referenceTime: 5
  steps: [10, 20]
  controlSteps: [20, 40]
  fixRatios: [0.5, 0.9]
