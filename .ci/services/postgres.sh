# Puts conda-forge's Postgres on the PATH, where Garrison prefers it to the npm package's. Debian 12 has only version 15.
if command -v micromamba >/dev/null; then
  postgres_prefix="${TMPDIR:-/tmp}/garrison-postgres-18"
  if [ ! -x "$postgres_prefix/bin/postgres" ]; then
    micromamba create --yes --quiet --prefix "$postgres_prefix" --override-channels --channel conda-forge postgresql=18
  fi
  # Last, so that the programs that come with it hide none of the system's.
  export PATH="$PATH:$postgres_prefix/bin"
fi
