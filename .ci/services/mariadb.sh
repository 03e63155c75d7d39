# Starts a throwaway MariaDB on loopback for the Player Ranks reader, and exports MARIADB_URL.
# The -core packages hold the programs without the system service.
if [ ! -x /usr/sbin/mariadbd ] || ! command -v mariadb >/dev/null; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq mariadb-server-core mariadb-client-core
fi

start_mariadb() {
  local folder port password server
  folder=$(mktemp -d /tmp/garrison-mariadb-XXXXXX)
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
  password=$(node -p 'crypto.randomUUID()')
  local options=(--no-defaults --datadir="$folder/data" --user="$(id -un)" --innodb-log-file-size=8M)
  mariadb-install-db "${options[@]}" --skip-test-db >"$folder/log" 2>&1 || { cat "$folder/log"; return 1; }
  /usr/sbin/mariadbd "${options[@]}" --bind-address=127.0.0.1 --port="$port" --socket="$folder/socket" \
    --skip-name-resolve >"$folder/log" 2>&1 &
  server=$!

  # It ends with the shell that started it, however that ends.
  (
    tail --pid=$$ -f /dev/null
    kill "$server" || true
    tail --pid="$server" -f /dev/null
    rm -rf "$folder"
  ) >/dev/null 2>&1 &

  for _ in $(seq 120); do
    if mariadb --no-defaults --socket="$folder/socket" 2>/dev/null -e "
      create or replace user tests@'127.0.0.1' identified by '$password';
      grant all on *.* to tests@'127.0.0.1' with grant option"; then
      export MARIADB_URL="mysql://tests:$password@127.0.0.1:$port"
      return
    fi
    sleep 0.5
  done
  cat "$folder/log"
  return 1
}
start_mariadb
