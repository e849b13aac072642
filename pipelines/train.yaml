# yaml-language-server: $schema=../schema/pipeline.schema.json
# What `mbqp train` runs on binary problems: own-instances.yaml, cut down to what a time budget is best spent on. The
# command sets the params. The library's `train` takes its options from the stages `samples` and `candidates`.
extends: own-instances.yaml
name: train

params:
  timeLimit: 10
  collectionTime: 2 # for each file that has no solution beside it
  trainingTime: 60 # for each of the two networks
  formulation: null # of scip
  strategies: [recall, stepwise]
  scoredOn: validation # or train, if no validation file has a solution

stages:
  instances:
    with: { solutions: true, shuffle: false, seed: null }

  relaxations: null
  references: null
  report: null

  samples:
    uses: solver-pool
    inputs:
      instance: { from: instances, split: [train, validation] }
    with:
      solutions: 1
      timeLimit: ${collectionTime}

  candidates:
    inputs:
      samples: { from: samples, split: train }
      validation: &scored { from: samples, split: '${scoredOn}' }
    with:
      voteFeatures: true
      timeLimit: ${trainingTime}

  selected:
    inputs:
      candidates: candidates
      validation: *scored

  trials:
    with: &solving
      solver: ${solver}
      timeLimit: ${timeLimit}
      formulation: ${formulation}
    matrix:
      strategy: ${strategies}

  plain-trials:
    uses: baseline
    inputs:
      instance: { from: instances, split: validation }
    with: &plain
      <<: *solving
      method: solver
      name: ${solver}

  models:
    uses: select-settings
    inputs:
      trials: trials
      unlearned: plain-trials
      model: selected

  learned:
    with: *solving

  unlearned:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
    with: *plain

  results:
    uses: evaluate
    inputs:
      runs: [learned, unlearned]
      settings: models
    with:
      within: 0.01
