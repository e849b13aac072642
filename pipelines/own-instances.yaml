# yaml-language-server: $schema=../schema/pipeline.schema.json
# Learns from a folder of your own problems, and says whether that is worth it:
#   mbqp run pipelines/own-instances.yaml --set files=FOLDER
#   mbqp solve NEW.lp --model artifacts/own-instances/models/model.json
name: own-instances

params:
  files: instances # a folder, a file or a glob, or a list of them
  format: null # such as maxcut, where their names do not say; this and the next four are as the flags of mbqp solve
  sense: null
  triangle: null
  repeats: null
  pick: null
  train: 0.6 # shares of the files; the rest are the test
  validation: 0.2
  seed: 0
  solver: search # or highs, scip, gurobi
  timeLimit: 1 # what you can spend on one solve
  collectionTime: 0.3 # for each of an instance's five training solutions
  referenceTime: 3
  epochs: 30
  fixRatios: [0.5, 0.7, 0.9]
  steps: [8, 24]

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
      seed: ${seed}
      group: own

  relaxations:
    uses: relax
    inputs: { instance: instances }
    with:
      timeLimit: ${timeLimit}

  samples:
    uses: randomized-relax-search
    inputs:
      instance: { from: instances, split: [train, validation] }
      relaxation: relaxations
    with:
      subproblems: 5
      fixRatio: 0 # any rounded value could leave rows that we do not know without a solution
      timeLimit: ${collectionTime}

  candidates:
    uses: train
    inputs:
      samples: { from: samples, split: train }
      validation: { from: samples, split: validation }
    with:
      loss: wce
      partlyFixed: true
      width: 24
      rounds: 8
      epochs: ${epochs}
      patience: 8
      batchSize: 2
      learningRate: 0.006
      schedule: cosine
      clipNorm: 1
    matrix:
      graph: [direct, mean-field]

  selected:
    uses: select-by-brier
    inputs:
      candidates: candidates
      validation: { from: samples, split: validation }

  references:
    uses: baseline
    inputs:
      instance: { from: instances, split: [validation, test] }
    with:
      method: search
      timeLimit: ${referenceTime}
      seed: 1

  # The model goes on with the strategy that does best with your solver
  trials:
    uses: infer
    inputs:
      instance: { from: instances, split: validation }
      model: selected
    with: &solving
      solver: ${solver}
      timeLimit: ${timeLimit}
    matrix:
      - strategy: [recall, hints]
      - strategy: stepwise
        steps: ${steps}
      - strategy: repair
        fixRatio: ${fixRatios}

  models:
    uses: select-settings
    inputs:
      trials: trials
      references: { from: references, split: validation }
      model: selected

  learned:
    uses: infer
    inputs:
      instance: { from: instances, split: test }
      model: selected
      settings: models
    with: { <<: *solving, strategy: validated }

  unlearned:
    uses: baseline
    inputs:
      instance: { from: instances, split: test }
      relaxation: relaxations
    with:
      solver: ${solver}
      timeLimit: ${timeLimit}
    matrix:
      method: [search, solver, relax-search]

  results:
    uses: evaluate
    inputs:
      runs: [learned, unlearned]
      references: { from: references, split: test }
      samples: samples
      settings: models

  report:
    uses: report
    inputs: { results: results }
    with: { title: Learning from your own instances }
