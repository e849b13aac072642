# yaml-language-server: $schema=../../schema/pipeline.schema.json
# The paper's Table 4 at its full settings, for a cluster: Table 2 with Gurobi, which needs a full licence at this size.
name: paper-table4
extends: table2.yaml

params:
  title: 'Table 4: four families, with Gurobi'
  solver: gurobi
  collector: gurobi
  untuned: [solver, surco, search]
  notInPaper: [search]
