#!/usr/bin/env bash
# Writes regions/ from the public records that regions/README.md lists.
#   scripts/fit-regions.sh FOLDER
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
cd "$1"

fit() { node "$root/dist/mbqp.js" wind fit --hub-height 150 --out "$root/regions/$1.json" "${@:2}" >/dev/null; }

fit california/humboldt california/wtk_humboldt_2013.srw
fit california/buoy-46026 --height 5 california/ndbc_46026_*.txt
fit great-lakes/michigan-south-shore great_lakes/wtk_gary_shore_2013.srw
fit great-lakes/michigan-west-shore great_lakes/wtk_1686275_shore_*.csv
fit gulf-of-mexico/corpus-christi gulf_of_mexico/wtk_corpuschristi_2013.srw
fit gulf-of-mexico/galveston gulf_of_mexico/wtk_galveston_*.csv
# In later years this buoy's anemometer stood at another height.
fit gulf-of-mexico/buoy-42040 --height 5 gulf_of_mexico/ndbc_42040_200?.txt
fit hawaii/oahu-north hawaii/nsrdb_oahu_north_2020.csv
fit hawaii/oahu-northwest hawaii/nsrdb_oahu_west_2020.csv
fit maine/buoy-44005 --height 5 maine/ndbc_44005_*.txt
fit mid-atlantic/new-jersey mid_atlantic/wtk_newjersey_2013.srw
fit mid-atlantic/new-york-bight mid_atlantic/wtk_nybight_2013.srw
fit mid-atlantic/virginia mid_atlantic/wtk_virginia_2013.srw
fit mid-atlantic/buoy-44014 --height 5 mid_atlantic/ndbc_44014_*.txt
fit pacific-northwest/coos-bay pacific_northwest/wtk_coosbay_2010.csv
fit pacific-northwest/buoy-46002 --height 5 pacific_northwest/ndbc_46002_cwind_2016.txt
fit south-atlantic/south-carolina south_atlantic/wtk_southcarolina_2014.csv
