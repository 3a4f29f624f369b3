#!/bin/sh
# embed_stdlib.sh MODULE.gnep...: writes the C table that builds the standard library into the binary.
set -eu
echo '#include "compiler/1_names/stdlib.h"'
echo 'const gnep_standard_module gnep_standard_modules[] = {'
for file; do
  echo "{\"$(basename "$file" .gnep)\", \"\""
  od -An -v -to1 "$file" | sed 's/ /\\/g; s/.*/"&"/'
  echo '},'
done
echo '{0, 0}};'
