#!/usr/bin/env bash
# Uses every flag and format that release 0.2.0 added. The argument is the program's full path.
# It goes on from the end of 0.1.0's program, with its helpers and its two grids.
source "$(dirname "$0")/flags.sh"

# Within a grid, the steps are 0.125.
labels "$both" cluster xy.csv --join-distance 0.2 --split-distance 1
labels "$both" cluster xy.csv --join-distance 0.2 --split-distance 0.2
labels "$one" cluster xy.csv --join-distance 200
labels "$(seq -s '' 0 79)" cluster xy.csv --split-distance 0.1
labels "$both-1" cluster stray.csv --join-distance 1 --split-distance 1 --min-cluster-size 2 --noise
labels "$both" cluster xy.csv --metric haversine --join-distance 20 --split-distance 50
labels "$both" cluster xy.csv --exact-neighbors
dhc cluster xy.csv --max-cluster-size 15 | awk -F, 'NR > 1 && ++size[$3] > 15 { over = 1 } END { exit over || NR != 81 }'
fails 2 cluster xy.csv --join-distance 2 --split-distance 1
fails 2 cluster xy.csv --min-cluster-size 5 --max-cluster-size 4
fails 1 cluster xy.csv --split-distance 1 -k 1

dhc cluster xy.csv --membership-strengths --cluster-table table.csv -o strengths.csv
[ "$(head -n 1 strengths.csv)" = x,y,cluster,membership_strength ]
LC_ALL=C awk -F, 'NR > 1 && $4 > 0 && $4 <= 1 { members++ } END { exit members != 80 }' strengths.csv
[ "$(head -n 1 table.csv)" = cluster,size,exemplar_row,x_centroid,y_centroid,x_min,y_min,x_max,y_max ]
[ "$(LC_ALL=C awk -F, 'NR > 1 { $3 %= 2; for (i = 1; i <= NF; i++) printf "%g ", $i }' table.csv)" = \
    '0 40 1 60.4375 10.25 60 10 60.875 10.5 1 40 0 -19.5625 120.25 -20 120 -19.125 120.5 ' ]

# The next day the grids come in the other order, and the first has moved by 8.
(echo x,y; tail -n +2 xy.csv | sed 's/^60/68/' | tac) >moved.csv
dhc cluster xy.csv --save-model day.dhc >/dev/null
labels "$(repeat 40 10)" cluster moved.csv --keep-ids day.dhc --max-move 12
labels "$(repeat 40 12)" cluster moved.csv --keep-ids day.dhc --save-model day.dhc
[ -s day.dhc.ids ]
labels "$(repeat 40 12)" predict day.dhc moved.csv
fails 2 cluster xy.csv --max-move 1

tail -n +2 xy.csv | sed 's/,/ /; s/$/ 0/' >xyz.txt
(printf '@relation grids\n@attribute x real\n@attribute y real\n@data\n'; tail -n +2 xy.csv) >grids.arff
(printf 'ply\nformat ascii 1.0\nelement vertex 80\n'; printf 'property float %s\n' x y z; echo end_header; cat xyz.txt) >grids.ply
(printf 'VERSION .7\nFIELDS x y z\nSIZE 4 4 4\nTYPE F F F\nCOUNT 1 1 1\nWIDTH 80\nHEIGHT 1\nPOINTS 80\nDATA ascii\n'; cat xyz.txt) >grids.pcd
for file in grids.arff grids.ply grids.pcd; do labels "$both" cluster $file; done
# The header has 58 bytes.
printf "\x93NUMPY\x01\x00\x3a\x00{'descr': '|u1', 'fortran_order': False, 'shape': (4,), }\n\x01\x02\x64\x65" >bytes.npy
labels 0011 cluster bytes.npy --join-distance 2 --split-distance 2

dhc cluster grids.pcd -o coloured.ply
for property in red green blue cluster; do grep -aq "^property .* $property\$" coloured.ply; done
labels "$both" cluster coloured.ply
