# yaml-language-server: $schema=../schema/pipeline.schema.json
# What does the search lose without each of its strategies? Every instance is solved as usual, and then once without each
# strategy that runs on its kind. Gaps are to the best value of all these runs.
#   mbqp run pipelines/strategies.yaml --set data=$MBQP_REFERENCE_DATA/instances
name: strategies

params:
  data: instances # the folder of the reference instances
  timeLimit: 5
  seeds: [0]

stages:
  graphs:
    uses: import
    with: { files: '${data}/hard/G*.txt', format: maxcut, group: unconstrained }
  qubos:
    uses: import
    with:
      group: unconstrained
      files:
        - ${data}/qplib/QPLIB_{3506,3705,3852,5755,5881}.qplib*
        - ${data}/{hard/QPLIB_3693,large/bqp,kinds/frb}*
  unconstrained:
    uses: baseline
    inputs: { instance: [graphs, qubos] }
    with: &search { method: search, timeLimit: '${timeLimit}' }
    matrix:
      - &unchanged { seed: '${seeds}' }
      - seed: ${seeds}
        parameters.strategies: [-vector-tabu, -spin-merging, -spin-annealing, -assignment-annealing, -assignment-tabu]

  qaplib:
    uses: import
    with: { files: '${data}/hard/*.dat', format: qaplib, group: assignment }
  assignments:
    uses: import
    with:
      group: assignment
      files:
        - ${data}/qplib/QPLIB_{2492,2512,3413,3547,3587,3703,3714,3815,3913,3980,6647}.qplib*
        - ${data}/hard/{QPLIB_3709,QPLIB_3931,QPLIB_6757,QPLIB_7127,gqap}*
        - ${data}/kinds/{AP40,RanReal,kroA,rand300,uk}*
  assignment:
    uses: baseline
    inputs: { instance: [qaplib, assignments] }
    with: *search
    matrix:
      - *unchanged
      - seed: ${seeds}
        parameters.strategies: [-assignment-annealing, -assignment-tabu, -tabu, -annealing, -milp-windows]

  orderings:
    uses: import
    with: { files: '${data}/qplib/QPLIB_{2315,3762,3841}.qplib*', group: ordering }
  ordering:
    uses: baseline
    inputs: { instance: orderings }
    with: *search
    matrix:
      - *unchanged
      - seed: ${seeds}
        parameters.strategies: [-order-annealing]

  knapsacks:
    uses: import
    with:
      group: knapsack
      files:
        - ${data}/qplib/QPLIB_{0067,0752,3834,100??}.*
        - ${data}/{large/GKD,large/MDG,large/SOM,large/qkp,kinds/TF1,kinds/add20}*
  knapsack:
    uses: baseline
    inputs: { instance: knapsacks }
    with: *search
    matrix:
      - *unchanged
      - seed: ${seeds}
        parameters.strategies: [-vector-tabu, -tabu, -annealing, -milp-windows]

  # No reference instance is a wind farm.
  farms:
    uses: generate
    with: { family: wflop, variables: 1000, test: 3, group: conflicts }
  packings:
    uses: import
    with: { files: '${data}/qplib/QPLIB_5935.*', group: conflicts }
  conflicts:
    uses: baseline
    inputs: { instance: [farms, packings] }
    with: *search
    matrix:
      - *unchanged
      - seed: ${seeds}
        parameters.strategies: [-vector-tabu, -relocation, -tabu, -annealing, -milp-windows]

  others:
    uses: import
    with:
      group: general
      files: ${data}/{qplib/QPLIB_7139,hard/bqp_,mixed/partition,kinds/gqmkp}*
  general:
    uses: baseline
    inputs: { instance: others }
    with: *search
    matrix:
      - *unchanged
      - seed: ${seeds}
        parameters.strategies:
          - -tabu
          - -annealing
          - -assignment-annealing
          - -assignment-tabu
          - -row-blocks
          - -diving
          - -window-search
          - -milp-windows

  models:
    uses: import
    with:
      group: mixed
      files:
        - ${data}/qplib/QPLIB_{0031,3060,3694,3790,3871,4270}.qplib*
        - ${data}/hard/QPLIB_{3122,3708,3861}.*
        - ${data}/mixed/{commitment,facility,lot-sizing,obstacles,schedule,subset}*
        - ${data}/kinds/{QPLIB_3554,pard300}*
        - ${data}/large-mixed/*.gz
  mixed:
    uses: baseline
    inputs: { instance: models }
    with: *search
    # milp-windows starts here only after 12 s, so add it to this list with a longer time limit.
    matrix:
      - *unchanged
      - seed: ${seeds}
        parameters.strategies:
          - -relaxation
          - -reweighting
          - -batch-diving
          - -window-sweep
          - -diving
          - -branch-and-bound
          - -mixed-tabu
          - -window-search

  results:
    uses: evaluate
    inputs: { runs: [unconstrained, assignment, ordering, knapsack, conflicts, general, mixed] }

  report:
    uses: report
    inputs: { results: results }
    with: { title: Ablation of the search, against: search }
