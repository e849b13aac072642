# yaml-language-server: $schema=../schema/pipeline.schema.json
# Why does the paper's loss, cl+wce, lose to wce at this scale? Each row changes one thing, and has three seeds.
# Subproblems are solved to the end at one fix ratio, so a gap is what the prediction alone loses.
name: losses

params:
  families: [cbqp, qmkp]
  variables: 200
  train: 48
  validation: 5
  test: 20
  seed: 17
  trainingSeeds: [1, 2, 3]
  epochs: 12
  longEpochs: 60
  fixRatio: 0.8
  completeSolver: scip
  solverTime: 0.6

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

  relaxations:
    uses: relax
    inputs:
      instance: { from: instances, split: [train, validation] }

  samples:
    uses: randomized-relax-search
    inputs: &collected
      instance: { from: instances, split: [train, validation] }
      relaxation: relaxations
    with: &collecting
      iterations: 1000
      timeLimit: 5
      fixRatio: 0.8

  # Suspect 1: the negatives are the search's blind first solutions, where the paper's are SCIP's worst
  solver-samples:
    uses: randomized-relax-search
    inputs: *collected
    with: { <<: *collecting, iterations: null, timeLimit: '${solverTime}', solver: '${completeSolver}' }

  # Suspect 2: there are few distinct positives, and one of them has all the weight
  varied-samples:
    uses: randomized-relax-search
    inputs: *collected
    with: { <<: *collecting, fixRatio: 0.6, iterations: 300 }

  models:
    uses: train
    inputs:
      samples: { from: samples, split: train }
      validation: { from: samples, split: validation }
    with: &training
      memory: 0 # the network alone is studied
      width: 32
      heads: 4
      batchSize: 2
      learningRate: 0.003
      schedule: cosine
    matrix:
      - &bothLosses { loss: [wce, cl+wce], epochs: '${epochs}', seed: '${trainingSeeds}' }
      # Suspect 3: the contrastive gradient drowns the cross-entropy
      - { <<: *bothLosses, loss: cl+wce, lambda: [0.1, 0.01] }
      # Suspect 4: the cross-entropy misses most of a solution's ones
      - { <<: *bothLosses, loss: cl+wce, crossEntropyOn: all }
      # Suspect 5: the temperature is too low
      - { <<: *bothLosses, loss: cl+wce, temperature: [2.7, 30] }
      # Suspect 6: the training is too short
      - { <<: *bothLosses, epochs: '${longEpochs}' }

  solver-models:
    uses: train
    inputs:
      samples: { from: solver-samples, split: train }
      validation: { from: solver-samples, split: validation }
    with: *training
    matrix: *bothLosses

  varied-models:
    uses: train
    inputs:
      samples: { from: varied-samples, split: train }
      validation: { from: varied-samples, split: validation }
    with: *training
    matrix: { <<: *bothLosses, energyScale: 1000 }

  references:
    uses: baseline
    inputs:
      instance: &test { from: instances, split: test }
    with: { method: search, iterations: 200000, seed: 1 }

  dives:
    uses: infer
    inputs: { instance: *test, model: models }
    with: &diving
      fixRatio: ${fixRatio}
      iterations: 2000

  solver-dives:
    uses: infer
    inputs: { instance: *test, model: solver-models }
    with: *diving

  varied-dives:
    uses: infer
    inputs: { instance: *test, model: varied-models }
    with: *diving

  results:
    uses: evaluate
    inputs: { runs: dives, references: references, samples: samples }

  solver-results:
    uses: evaluate
    inputs: { runs: solver-dives, references: references, samples: solver-samples }

  varied-results:
    uses: evaluate
    inputs: { runs: varied-dives, references: references, samples: varied-samples }
