# yaml-language-server: $schema=../../schema/pipeline.schema.json
# Table 4 on two cores, at the size that Gurobi's free licence allows.
name: desk-table4
extends: [table2.yaml, ../paper/table4.yaml]

params:
  variables: 200
  collector: search
  epochs: 16
