# shellcheck shell=bash
# Enters python/.venv, after making it if need be. Source it from the repository's root.

export VIRTUAL_ENV=$PWD/python/.venv
# Windows keeps the programs in Scripts, and reads text as UTF-8 only if asked.
inside=$VIRTUAL_ENV/bin:$VIRTUAL_ENV/Scripts:$PATH
export PYTHONUTF8=1
if ! cmp -s python/requirements-dev.txt python/.venv/installed.txt; then
  python3 -c 'import ensurepip, sys; sys.exit(sys.version_info < (3, 10))' 2>/dev/null ||
    scripts/install-debian python3 python3-venv
  python3 -m venv python/.venv
  PATH=$inside python -m pip install --quiet --no-compile -r python/requirements-dev.txt
  cp python/requirements-dev.txt python/.venv/installed.txt
fi
export PATH=$inside
