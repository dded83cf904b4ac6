# Sourced by run, test and .ci/run. `prepare EXTRAS` makes .venv and installs the checkout into it,
# once for each version of pyproject.toml. Set PYTHON to choose the interpreter.
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv="$root/.venv"

find_python() {
  for candidate in ${PYTHON:-python3 python3.14 python3.13 python3.12 python3.11 python}; do
    if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$candidate"
      return
    fi
  done
  echo "pvfatigue needs Python 3.11 or later: install it, or set PYTHON to its path." >&2
  return 1
}

prepare() {
  local extras=${1:-} python
  local stamp="$venv/installed-${extras:-core}.toml"
  cmp -s "$root/pyproject.toml" "$stamp" && return
  if [ ! -x "$venv/bin/pip" ]; then
    python=$(find_python)
    "$python" -m venv "$venv" >&2
  fi
  echo "Installing pvfatigue into .venv; this takes a minute or two, once." >&2
  "$venv/bin/python" -m pip install --quiet --editable "$root${extras:+[$extras]}" >&2
  cp "$root/pyproject.toml" "$stamp"
  cp "$root/pyproject.toml" "$venv/installed-core.toml"
}
