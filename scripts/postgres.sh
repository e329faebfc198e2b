#!/usr/bin/env bash
# A throwaway PostgreSQL server on loopback, for tests and benchmarks.
#   postgres.sh start FOLDER PORT   creates the cluster if need be, and prints its URL
#   postgres.sh stop FOLDER         ends it at once, as a crash would
set -euo pipefail
action=$1 folder=$2
bin=$(ls -d /usr/lib/postgresql/*/bin 2>/dev/null | sort -V | tail -n 1) || bin=$(dirname "$(command -v initdb)")

# PostgreSQL refuses to run as root.
run() { if [ "$(id -u)" = 0 ]; then runuser -u postgres -- "$@"; else "$@"; fi; }
if [ "$(id -u)" = 0 ]; then chown postgres "$folder"; fi
cd "$folder"

if [ "$action" = stop ]; then
  run "$bin/pg_ctl" --silent --pgdata data --mode immediate stop
  exit
fi
[ -d data ] || run "$bin/initdb" --pgdata data --username postgres --auth trust --encoding UTF8 --no-locale --no-sync >/dev/null
run "$bin/pg_ctl" --silent --pgdata data --log log --wait \
  --options "-p $3 -c listen_addresses=127.0.0.1 -c unix_socket_directories=''" start
echo "postgres://postgres@127.0.0.1:$3/postgres"
