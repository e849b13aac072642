# yaml-language-server: $schema=../schema/pipeline.schema.json
# Compares the methods that need no training on your own files:
#   mbqp run pipelines/benchmark.yaml --set files=FOLDER --set bestKnown=TABLE.csv
name: benchmark

params:
  files: instances # a folder, a file or a glob, or a list of them
  format: null # such as maxcut, where their names do not say; this and the next four are as the flags of mbqp solve
  sense: null
  triangle: null
  repeats: null
  pick: null
  bestKnown: null # a CSV with the columns file and best_known
  methods: [search, solver, rens, undercover, relax-search, surco, degree]
  solver: highs
  timeLimit: 10
  seed: 0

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
      group: benchmark

  runs:
    uses: baseline
    inputs: { instance: instances }
    with:
      solver: ${solver}
      timeLimit: ${timeLimit}
      seed: ${seed}
    matrix:
      method: ${methods}

  results:
    uses: evaluate
    inputs: { runs: runs }
    with:
      bestKnown: ${bestKnown}

  report:
    uses: report
    inputs: { results: results }
    with: { title: Benchmark }
