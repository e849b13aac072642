# yaml-language-server: $schema=../../schema/pipeline.schema.json
# The paper's Table 3 at its full settings, for a cluster: the methods of Table 2, on wind farms of unseen regions.
name: paper-table3
extends: table2.yaml

params:
  title: 'Table 3: three unseen regions, with SCIP'
  trainRegions: [pacific-northwest, mid-atlantic, maine, gulf-of-mexico, south-atlantic]
  testRegions: [california, hawaii, great-lakes]

stages:
  instances:
    uses: cross-region
    with:
      trainRegions: ${trainRegions}
      testRegions: ${testRegions}
      variables: ${variables}
      train: ${train}
      validation: ${validation}
      test: ${test}
      seed: ${seed}
