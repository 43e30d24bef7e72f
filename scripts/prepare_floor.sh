#!/bin/sh
# Make the given folder a venv of the oldest Python and libraries that Kusabi supports.
set -eu
venv=$1
# The stamp is a copy of this script, so that a change of version makes the venv anew.
stamp=$venv/.ready
if cmp -s "$0" "$stamp" && "$venv/bin/python" -c "" 2>/dev/null; then
    exit 0
fi
rm -f "$stamp"

find_python() {
    # Each is tried, since pyenv puts a python3.9 on the PATH that runs only if that version is chosen.
    for python in python3.9 "$(pyenv root 2>/dev/null)"/versions/3.9*/bin/python \
        "${PYENV_ROOT:-${HOME:-}/.pyenv}"/versions/3.9*/bin/python; do
        if "$python" -c "import ensurepip, sys; sys.exit(sys.version_info[:2] != (3, 9))" 2>/dev/null; then
            echo "$python"
            return
        fi
    done
    echo "There is no Python 3.9 with venv. Put python3.9 on the PATH, or run: pyenv install 3.9" >&2
    return 1
}

python=$(find_python)
"$python" -m venv --clear "$venv"
install() {
    "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --only-binary :all: "$@"
}
install numpy==1.20.1 scipy==1.5.4 matplotlib==3.3.4 pandas==1.3.5 rasterio==1.3.4 shapely==2.0.1 \
    pyproj==3.4.1 pyogrio==0.8.0
install --no-deps geopandas==1.0.1 # it asks for a newer NumPy and pandas than the floor's
cp "$0" "$stamp"
