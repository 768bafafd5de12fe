#!/usr/bin/env bash
# Uses every flag that the command line had in release 0.1.0. The argument is the program's full path.
set -Eeuo pipefail
trap 'echo "$0: line $LINENO failed: $BASH_COMMAND" >&2; cat messages >&2' ERR
program=$1
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

dhc() { "$program" "$@" 2>messages; }
last_column() { tail -n +2 | grep -oE -- '-?[0-9]+$' | tr -d '\n'; }
repeat() { for _ in $(seq "$1"); do printf %s "$2"; done; }
# labels EXPECTED ARGUMENTS...
labels() {
    local found
    found=$(dhc "${@:2}" | last_column)
    [ "$found" = "$1" ] || { echo "dhc ${*:2}: $found is not $1" >&2; exit 1; }
}
# fails STATUS ARGUMENTS...
fails() {
    local status=0
    dhc "${@:2}" >/dev/null || status=$?
    [ $status = "$1" ] || { echo "dhc ${*:2}: status $status is not $1" >&2; exit 1; }
}

# Two grids of 8 by 5 that take turns, far apart under every metric.
LC_ALL=C awk 'BEGIN {
    print "name,x,y,class,count"
    for (row = 0; row < 80; row++) {
        cell = int(row / 2); odd = row % 2
        printf "=r%d,%.3f,%.3f,%d,%d\n", row, (odd ? -20 : 60) + cell % 8 / 8, (odd ? 120 : 10) + int(cell / 8) / 8, odd, 1
    }
}' >full.csv
cut -d, -f2,3 full.csv >xy.csv
both=$(repeat 40 01)
one=$(repeat 80 0)

dhc --version | grep '^dhc ' >/dev/null
dhc -V | grep '^dhc ' >/dev/null
for help in --help -h help; do dhc $help | grep predict >/dev/null; done

labels "$both" cluster xy.csv
labels "$both" cluster - <xy.csv
labels "$one" cluster xy.csv -k 1
labels "$one" cluster xy.csv --clusters 1
labels "$one" cluster xy.csv --min-cluster-size 41
labels "$both" cluster xy.csv --threshold 0 --neighbors 12 --threads 2
for metric in euclidean standardized mahalanobis cosine haversine; do
    labels "$both" cluster xy.csv -k 2 --metric $metric
done
for method in adaptive paper; do labels "$both" cluster xy.csv -k 2 --method $method; done
(cat xy.csv; echo 60,40) >stray.csv
labels "$both-1" cluster stray.csv --noise
(cat xy.csv; echo 60,NA) >missing.csv
fails 1 cluster missing.csv
fails 2 cluster xy.csv --no-such-flag
labels "$both" cluster full.csv -c x,y --weights count
dhc cluster xy.csv --outlier-scores | grep -x x,y,cluster,outlier_score >/dev/null

dhc cluster xy.csv --save-model grids.dhc >/dev/null
printf 'x,y\n-19.7,120.2\n60.3,10.2\n900,-900\n' >new.csv
labels 100 predict grids.dhc new.csv
labels 10-1 predict grids.dhc new.csv --noise

# The flags that both commands take.
check_common_flags() {
    labels "$both" "$@" full.csv -c X,Y
    labels "$both" "$@" full.csv --columns 2-3
    labels "$both" "$@" full.csv --ignore count --ignore class
    labels "$both" "$@" full.csv --ignore count --truth class
    grep -q 'ARI' messages
    labels "$both-1" "$@" missing.csv --skip-invalid
    for pair in 'comma ,' 'semicolon ;' 'tab \t' 'pipe |' 'space \040'; do
        tr , "${pair#* }" <xy.csv >separated.txt
        labels "$both" "$@" separated.txt --separator "${pair% *}" --decimal point
    done
    tr ,. ';,' <xy.csv >german.csv
    labels "$both" "$@" german.csv --decimal comma
    (echo 1,2; cat xy.csv) >titled.csv
    labels "$both" "$@" titled.csv --skip-lines 1 --header-lines 1
    (echo x,y; echo m,m; tail -n +2 xy.csv) >units.csv
    [ "$(dhc "$@" units.csv --header-lines 2 | tail -n 81 | last_column)" = "$both" ]
    [ "$(tail -n +2 xy.csv | dhc "$@" - --header-lines 0 | last_column)" = "${both#0}" ]

    dhc "$@" full.csv -c x,y | grep "^'=r0," >/dev/null
    dhc "$@" full.csv -c x,y --keep-formulas | grep '^=r0,' >/dev/null
    rm -f out.csv out.csv.gz plot.svg
    dhc "$@" xy.csv -q -o out.csv --plot plot.svg
    [ ! -s messages ]
    [ "$(last_column <out.csv)" = "$both" ]
    grep -q '<svg' plot.svg
    dhc "$@" xy.csv --quiet --output out.csv.gz
    gzip -dc out.csv.gz | cmp - out.csv
}
check_common_flags cluster
check_common_flags predict grids.dhc
