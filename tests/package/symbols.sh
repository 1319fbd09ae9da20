#!/usr/bin/env bash
# The shared and the static libraries export the functions in symbols.txt, and the headers declare the same ones.
set -euo pipefail
list=tests/package/symbols.txt

names() { grep -oE '\S*[^:]$' | LC_ALL=C sort -u; }
shared() { nm -D --defined-only -A "$FEFLOW_BUILD"/lib/libfeflow*.so | names; }
static() { nm -A -g --defined-only "$FEFLOW_BUILD"/lib/libfeflow*.a | names; }
declared() {
    cat include/feflow/*.h | tr '\n' ' ' | grep -oE 'FEFLOW_API [a-z][a-z0-9_ *]*\(' |
        grep -oE 'feflow_\w+\($' | tr -d '(' | names
}

if [ "${1:-}" = --record ]; then
    FEFLOW_BUILD=${FEFLOW_BUILD:-build} shared > $list
    exit
fi

for kind in shared static declared; do
    diff -u --label $list --label "$kind" $list <($kind) || {
        echo "The $kind symbols differ from the list. An export is a promise for good; if a new"
        echo "one is meant, run: make && bash tests/package/symbols.sh --record"
        exit 1
    }
done
