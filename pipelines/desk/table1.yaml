# yaml-language-server: $schema=../../schema/pipeline.schema.json
# Table 1 on two cores, with a hundredth of the paper's time: 10 s + 10 × 10 s against 110 s, and also 10 s + 10 × 3 s.
name: desk-table1
extends: ../paper/table1.yaml

params:
  train: 5
  relaxationTime: 10
  subproblemTimes: [10, 3]
  aloneTime: 110

stages:
  relaxations: { with: { solver: highs } } # Frank-Wolfe, as Ipopt seldom has a point after 10 s
