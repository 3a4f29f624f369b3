#!/bin/bash
# manual.sh TEMPLATE GNEPC VERSION: the man page. Its options and methods are what the command itself lists.
set -euo pipefail
template=$1 gnepc=$2 version=$3

escape() { sed -e 's/\\/\\e/g' -e 's/-/\\-/g' -e "s/'/\\\\(aq/g"; }

options() {
  "$gnepc" --help | escape | sed -nE \
    -e 's/^([A-Z][^:]*):$/.SS \1/p' \
    -e 's/^  (\\-[^ ]*( [^ ]+)*) {2,}(.*)/.TP\n\\fB\1\\fR\n\\\&\3/p' \
    -e 's/^  (\\-[^ ]*) (.*)/.TP\n\\fB\1\\fR\n\\\&\2/p'
}

methods() {
  "$gnepc" --list-methods | escape | sed -nE \
    -e 's/^([^ :]+): (.*)/.TP\n.B \1\n\\\&\2/p' \
    -e 's/^  (\\-o [^ ]+) +(.*)/.br\n\\fB\1\\fR: \2/p' \
    -e 's/^  (.+)/.br\n\\\&\1/p'
}

while IFS= read -r line; do
  case $line in
  @OPTIONS@) options ;;
  @METHODS@) methods ;;
  *) printf '%s\n' "${line/@VERSION@/$version}" ;;
  esac
done <"$template"
