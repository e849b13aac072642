# yaml-language-server: $schema=../../schema/pipeline.schema.json
# Table 3 on two cores. To take one region at a time: --set 'testRegions=[hawaii]'
name: desk-table3
extends: [table2.yaml, ../paper/table3.yaml]

params:
  validation: 5 # one from each training region
