# yaml-language-server: $schema=../../schema/pipeline.schema.json
# The paper's Table 1 at its full settings, for a cluster. Table 2 finds the same samples in the cache.
name: paper-table1

params:
  families: [cbqp, qmkp, cqkp, wflop]
  variables: 1000
  train: 800
  seed: 1
  solver: scip
  relaxationTime: 1000
  subproblemTimes: [1000] # for each of ten
  aloneTime: 11000
  formulations: [linear, nonlinear]

slurm: { memory: 10G }

stages:
  instances:
    uses: generate
    with:
      variables: ${variables}
      train: ${train}
      seed: ${seed}
    matrix:
      family: ${families}

  relaxations:
    uses: relax
    inputs: { instance: instances }
    with:
      solver: ${solver}
      timeLimit: ${relaxationTime}

  samples:
    uses: randomized-relax-search
    inputs: { instance: instances, relaxation: relaxations }
    with:
      solver: ${solver}
    matrix:
      timeLimit: ${subproblemTimes}

  alone:
    uses: solver-pool
    inputs: { instance: instances }
    with:
      solver: ${solver}
      timeLimit: ${aloneTime}
    matrix:
      formulation: ${formulations}

  report:
    uses: report
    inputs:
      samples: [samples, alone]
    with:
      title: 'Table 1: collecting training data'
