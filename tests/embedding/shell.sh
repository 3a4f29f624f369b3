# Functions for the tests that build, install and run things. They work in the test's scratch folder.
set -e

# Nothing of the make that runs the tests may reach the ones that they run.
unset MAKEFLAGS MFLAGS MAKELEVEL BUILD CFLAGS ONLY PREFIX DESTDIR LIBDIR PYTHON PYTHONDIR
unset GNEP_LIBRARY PYTHONPATH LD_LIBRARY_PATH

# make in the repository, whose products are already up to date.
make_here() {
  make -s -C "$GNEP_ROOT" BUILD="$(realpath --relative-to="$GNEP_ROOT" "$GNEP_BUILD")" "$@" >&2
}

# block PAGE LANGUAGE: the fenced blocks of that language in a page of the manual.
block() {
  awk -v fence="\`\`\`$2" '/^```/ { if (inside && fence ~ /pycon/) print ""; inside = $0 == fence; next } inside' "docs/$1"
}

# Clones the repository. Sources that came as an archive are put in a repository first.
clone_to() {
  local origin=$GNEP_ROOT
  if [ ! -e "$origin/.git" ]; then
    origin=$PWD/origin
    git init -q "$origin"
    git -C "$origin" --work-tree="$GNEP_ROOT" add -A
    git -C "$origin" -c user.name=test -c user.email=test@localhost commit -qm Sources
  fi
  git -c advice.detachedHead=false clone -q "file://$origin" "$1"
}

# use PREFIX: from another folder, with no compiler to be found, solves a model that imports the standard
# library. It prints the command's JSON, having checked the Python module under the same prefix.
use() {
  local module python
  module=$(find "$1" -name py.typed)
  python=$(python3 -c 'import sys; print(sys.executable)')
  mkdir elsewhere
  cp game.gnep elsewhere
  cd elsewhere
  env -i PATH=/nowhere "$1/bin/gnepc" "$1/share/gnepc/models/papers/traffic.gnep" >/dev/null
  env -i PATH=/nowhere PYTHONPATH="${module%/gnep/*}" "$python" -c '
import gnep, os, sys
assert abs(gnep.load("game.gnep", cap=9).solve()["q[1]"] - 6) < 1e-6
assert os.path.realpath(sys.argv[1]) in next(line for line in open("/proc/self/maps") if "libgnep" in line)' "$1"
  env -i PATH=/nowhere "$1/bin/gnepc" game.gnep --format=json
  cd ..
}

# offered LINE: what bash would offer at the end of the line, in one row.
offered() {
  set +e
  . "$GNEP_ROOT/compiler/packaging/completion.bash"
  COMP_LINE=$1 COMP_POINT=${#1} COMP_WORDBREAKS=$' \t\n"\'><=;|&(:'
  _gnepc gnepc
  echo "${COMPREPLY[*]}"
  set -e
}

# new_environment [OPTION]: makes env/. It gets no pip of its own, which would take seconds to unpack.
new_environment() {
  /usr/bin/python3 -m venv --without-pip "$@" env
}

pip_install() {
  /usr/bin/python3 -m pip --python env/bin/python --isolated install --quiet --no-index --no-cache-dir \
    --no-build-isolation --root-user-action=ignore "$@" >&2
}

install_wheel() {
  make_here wheel PYTHON=/usr/bin/python3 WHEELDIR="$PWD/wheels"
  pip_install wheels/*.whl
}
