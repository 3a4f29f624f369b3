#!/bin/bash
# install.sh install|uninstall: one list of files serves both. The variables come from packaging.mk.
set -euo pipefail
shopt -s nullglob
umask 022
mode=$1
here=compiler/packaging

# Some shells leave the ~ of PREFIX=~/.local alone, and gnep.pc needs absolute paths.
absolute() { realpath -ms -- "${1/#\~\//$HOME/}"; }
PREFIX=$(absolute "${PREFIX:-/}")
LIBDIR=$(absolute "$LIBDIR")
share=$PREFIX/share

# A folder under the prefix that Python already searches; failing that, the one that a Python there would.
python_folder() {
  "$PYTHON" - "$PREFIX" 2>/dev/null <<'PYTHON' || echo "$PREFIX/lib/python3/dist-packages"
import os, site, sys
lib = os.path.join(sys.argv[1], "lib", "")
searched = [folder for folder in site.getsitepackages() if folder.startswith(lib)]
print(searched[0] if searched else lib + "python%d.%d/site-packages" % sys.version_info[:2])
PYTHON
}
PYTHONDIR=$(absolute "${PYTHONDIR:-$(python_folder)}")

is_system_prefix() { [ "$PREFIX" = /usr ] || [ "$PREFIX" = /usr/local ]; }

# put PERMISSIONS SOURCE TARGET
put() {
  if [ "$mode" = install ]; then install -D -m "$1" -- "$2" "$DESTDIR$3"; else rm -f -- "$DESTDIR$3"; fi
}

# link EXISTING NAME; relative, so that the prefix may be moved
link() {
  rm -f -- "$DESTDIR$2"
  [ "$mode" != install ] || ln -s -- "$(realpath -ms --relative-to="${2%/*}" -- "$1")" "$DESTDIR$2"
}

# put_tree SOURCE TARGET
put_tree() {
  local file
  while IFS= read -r -d '' file; do
    put 644 "$1/$file" "$2/$file"
  done < <(find "$1" -name __pycache__ -prune -o -type f ! -name '.*' -printf '%P\0')
}

# Outside the system's folders the loader would not find the library, so programs are told where it is.
pkg_config_file() {
  local text runpath=
  is_system_prefix || runpath=' -Wl,-rpath,${libdir}'
  text=$(<$here/gnep.pc.in)
  text=${text/@PREFIX@/"${PREFIX// /\\ }"}
  text=${text/@LIBDIR@/"${LIBDIR// /\\ }"}
  text=${text/@RUNPATH@/"$runpath"}
  echo "${text/@VERSION@/$VERSION}"
}

generated=$(mktemp)
trap 'rm -f "$generated"' EXIT
pkg_config_file >"$generated"
soname=libgnep.so.${VERSION%%.*}

put 755 "$BUILD/gnepc" "$PREFIX/bin/gnepc"
put 644 compiler/gnep.h "$PREFIX/include/gnep.h"
put 644 "$BUILD/libgnep.a" "$LIBDIR/libgnep.a"
put 644 "$BUILD/$soname" "$LIBDIR/libgnep.so.$VERSION"
link "$LIBDIR/libgnep.so.$VERSION" "$LIBDIR/$soname"
link "$LIBDIR/$soname" "$LIBDIR/libgnep.so"
put 644 "$generated" "$LIBDIR/pkgconfig/gnep.pc"
put_tree compiler/python/gnep "$PYTHONDIR/gnep"
link "$LIBDIR/$soname" "$PYTHONDIR/gnep/$soname"
put 644 "$BUILD/gnepc.1" "$share/man/man1/gnepc.1"
put 644 $here/completion.bash "$share/bash-completion/completions/gnepc"
put_tree models "$share/gnepc/models"
put_tree compiler/packaging/editors "$share/gnepc/editors"
put_tree docs "$share/doc/gnepc"

if [ -z "$DESTDIR" ] && [ "$(id -u)" = 0 ] && is_system_prefix; then
  PATH=$PATH:/sbin ldconfig
fi

if [ "$mode" = install ]; then
  echo "Installed gnepc $VERSION in $DESTDIR$PREFIX, and its Python module in $DESTDIR$PYTHONDIR"
  exit
fi
rm -rf -- "$DESTDIR$PYTHONDIR/gnep/__pycache__"
for folder in "$PYTHONDIR/gnep" "$share/gnepc" "$share/doc/gnepc"; do
  [ ! -d "$DESTDIR$folder" ] || find "$DESTDIR$folder" -type d -empty -delete
done
