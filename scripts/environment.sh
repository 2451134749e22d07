# Sourced by the other scripts. `prepare NAME [EXTRAS]` makes the virtual environment NAME if it is missing or
# out of date, compiles whatever has changed, and sets $root and $bin.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

find_python() {
    for python in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11 python}; do
        if "$python" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            return
        fi
    done
    echo "cda-check needs Python 3.11 or later; set PYTHON to one" >&2
    return 1
}

prepare() {
    local venv=$root/$1 wanted
    bin=$venv/bin
    wanted=$(echo "$root ${2:-}" && cat "$root/pyproject.toml")
    if [ "$(cat "$venv/installed" 2>/dev/null)" != "$wanted" ]; then
        echo "Installing packages into $1, and then compiling. This happens once." >&2
        find_python &&
            "$python" -m venv --clear "$venv" &&
            CDA_CHECK_COMPILES_LATER=1 "$bin/python" -m pip install --quiet --disable-pip-version-check \
                Cython setuptools --editable "$root${2:+[$2]}" >&2 </dev/null &&
            echo "$wanted" >"$venv/installed" || exit 2
    fi
    "$bin/python" "$root/scripts/compile.py" >&2 </dev/null || exit 2
}
