#!/usr/bin/env bash
# Uses every flag and format that release 0.3.0 added. The argument is the program's full path.
# It goes on from the end of 0.2.0's program, with its helpers and its two grids.
source "$(dirname "$0")/flags_0_2.sh"

# count FILE ARGUMENTS...
count() { dhc cluster "$@" | tail -n +2 | cut -d, -f3 | sort -u | wc -l; }

labels "$both" cluster xy.csv --level 0
labels "$both" cluster xy.csv --min-clusters 2
labels "$both" cluster xy.csv --min-clusters 1 --max-clusters 3
labels "$one" cluster xy.csv --max-clusters 1
[ "$(count xy.csv --min-clusters 4 --max-clusters 4)" -eq 4 ]
fails 1 cluster xy.csv --level 1000
fails 2 cluster xy.csv --min-clusters 5 --max-clusters 4

# Each level that the summary names can be taken. A second pair of grids invites one.
(cat xy.csv; tail -n +2 xy.csv | sed 's/^60/64/; s/^-20/-24/; s/^-19/-23/') >pairs.csv
dhc cluster pairs.csv >/dev/null
sed -n 's/^levels *//p' messages | tr ';' '\n' | sed -nE 's/^ *--level ([0-9]+) has ([0-9]+) .*/\1 \2/p' >levels.txt
while read -r level clusters; do
    [ "$(count pairs.csv --level "$level")" -eq "$clusters" ]
done <levels.txt

# The last row is far from both grids.
dhc predict grids.dhc new.csv --membership-strengths -o strengths.csv
[ "$(head -n 1 strengths.csv)" = x,y,cluster,membership_strength ]
[ "$(LC_ALL=C awk -F, 'NR > 1 { printf "%d%s ", $3, ($4 < 0.25 ? "far" : "") }' strengths.csv)" = '1 0 0far ' ]
dhc predict grids.dhc new.csv --membership-strengths --noise -o strengths.csv
LC_ALL=C awk -F, 'END { exit $3 != -1 || $4 != 0 }' strengths.csv

# Word vectors, with words that would open a quote or a comment, and with words that are numbers.
(echo 80 3; awk 'BEGIN { split("\" # %", odd) } { print (NR in odd ? odd[NR] : "w" NR), $0 }' xyz.txt) >words.txt
(echo 80 3; awk '{ print NR * 37 % 80 * 1000, $0 }' xyz.txt) >nodes.txt
for file in words.txt nodes.txt; do
    [ "$(dhc cluster $file | awk '{ printf "%s", $NF }')" = "$both" ]
done

# The shortest header of a PCD file. In PLY, normals get their usual names and times keep their digits.
(printf 'FIELDS x y z\nPOINTS 80\nDATA ascii\n'; cat xyz.txt) >short.pcd
labels "$both" cluster short.pcd
(echo x y z normal_x normal_y normal_z time; sed 's/$/ 0 0 1 1700000000.25/' xyz.txt) >scan.txt
dhc cluster scan.txt -c x,y,z -o scan.ply
for property in 'float x' 'float nx' 'float ny' 'float nz' 'double time'; do grep -aqx "property $property" scan.ply; done
