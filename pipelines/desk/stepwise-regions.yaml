# yaml-language-server: $schema=../../schema/pipeline.schema.json
# The same on wind farms of three regions that the model has not seen.
name: desk-stepwise-regions
extends: stepwise.yaml

params:
  design: holdout
  trainRegions: [pacific-northwest, mid-atlantic, maine, gulf-of-mexico, south-atlantic]
  testRegions: [california, hawaii, great-lakes]
  validation: 5 # one from each training region

stages:
  instances:
    uses: cross-region
    with:
      design: ${design}
      homeModels: true # only a matrix has them
      trainRegions: ${trainRegions}
      testRegions: ${testRegions}
      variables: ${variables}
      train: ${train}
      validation: ${validation}
      test: ${test}
      seed: ${seed}
