# yaml-language-server: $schema=../schema/pipeline.schema.json
# Would the bipartite network do on the paper's families? It and mean-field train for the same time, and each then dives
# in its own way, with no local search to help it.
#   mbqp run pipelines/graphs.yaml
name: graphs

params:
  families: [cbqp, cqkp, qmkp]
  variables: 200
  trainingTime: 20
  timeLimit: 0.5

stages:
  instances:
    uses: generate
    with: { variables: '${variables}', train: 60, test: 8 }
    matrix:
      family: ${families}

  samples:
    uses: solver-pool
    inputs:
      instance: { from: instances, split: train }
    with: { solutions: 1, timeLimit: 0.05 }

  mean-field:
    uses: train
    inputs: { samples: samples }
    with:
      <<: &common
        loss: wce
        memory: 0
        epochs: 1000
        timeLimit: ${trainingTime}
        batchSize: 2
        schedule: cosine
        clipNorm: 1
      graph: mean-field
      partlyFixed: true
      width: 24
      rounds: 8
      learningRate: 0.006

  bipartite:
    uses: train
    inputs: { samples: samples }
    with: { <<: *common, graph: bipartite, width: 16, rounds: 4, learningRate: 0.02 }

  by-mean-field:
    uses: infer
    inputs:
      instance: &test { from: instances, split: test }
      model: mean-field
    with: { name: mean-field, strategy: stepwise, solver: highs, timeLimit: '${timeLimit}' }

  by-bipartite:
    uses: infer
    inputs: { instance: *test, model: bipartite }
    with:
      name: bipartite
      strategy: hints
      parameters: { strategies: model-dive }
      timeLimit: ${timeLimit}

  references:
    uses: baseline
    inputs: { instance: *test }
    with: { method: search, timeLimit: 0.3 }

  results:
    uses: evaluate
    inputs:
      runs: [by-mean-field, by-bipartite]
      references: references
