# yaml-language-server: $schema=../schema/pipeline.schema.json
# What `mbqp train --from` runs: it solves new files, and adds them to a model. The command sets the params.
name: train-more

params:
  files: instances
  format: null
  sense: null
  triangle: null
  repeats: null
  pick: null
  from: model.json
  train: 1 # shares of the files
  validation: 0
  collectionTime: 1 # for each file that has no solution beside it
  scoredOn: train
  memory: 16
  epochs: 0 # with none, the network stays as it is, and only the memory grows
  trainingTime: null
  learningRate: null

stages:
  instances:
    uses: import
    with:
      files: ${files}
      format: ${format}
      sense: ${sense}
      triangle: ${triangle}
      repeats: ${repeats}
      pick: ${pick}
      train: ${train}
      validation: ${validation}
      shuffle: false
      solutions: true

  samples:
    uses: solver-pool
    inputs: { instance: instances }
    with:
      solutions: 1
      timeLimit: ${collectionTime}

  models:
    uses: train
    inputs:
      samples: { from: samples, split: train }
      validation: { from: samples, split: '${scoredOn}' }
    with:
      startFrom: ${from}
      keepMemories: true
      memory: ${memory}
      epochs: ${epochs}
      timeLimit: ${trainingTime}
      learningRate: ${learningRate}
