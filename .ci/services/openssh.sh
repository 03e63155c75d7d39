# Starts a throwaway OpenSSH on loopback for the ssh host, and exports OPENSSH_PORT and OPENSSH_KEYS.
# It has its own keys and config, and lets in only the user who runs the tests.
if [ ! -x /usr/sbin/sshd ]; then
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends openssh-server
fi

start_openssh() {
  local folder port server key
  folder=$(mktemp -d /tmp/garrison-openssh-XXXXXX)
  port=$(node -e 'const s = net.createServer().listen(0, "127.0.0.1", () => { console.log(String(s.address().port)); s.close(); })')
  for key in host shell sftp; do ssh-keygen -q -t ed25519 -N "" -C "$key" -f "$folder/$key"; done
  mkdir "$folder/home"
  # The second key is a rented host's: no shell, and none of OpenSSH's additions to SFTP.
  cat >"$folder/authorized_keys" <<KEYS
restrict $(cat "$folder/shell.pub")
restrict,command="internal-sftp -d $folder/home -P posix-rename,fsync,statvfs" $(cat "$folder/sftp.pub")
KEYS
  cat >"$folder/sshd_config" <<CONFIG
ListenAddress 127.0.0.1:$port
HostKey $folder/host
AuthorizedKeysFile $folder/authorized_keys
AllowUsers $(id -un)
AuthenticationMethods publickey
PidFile none
StrictModes no
SetEnv HOME=$folder/home TMUX_TMPDIR=$folder
Subsystem sftp internal-sftp -d $folder/home
CONFIG
  if [ "$(id -u)" = 0 ]; then mkdir -p /run/sshd; fi
  /usr/sbin/sshd -D -e -f "$folder/sshd_config" >"$folder/log" 2>&1 &
  server=$!

  # It ends with the shell that started it, however that ends.
  (
    tail --pid=$$ -f /dev/null
    kill "$server" || true
    rm -rf "$folder"
  ) >/dev/null 2>&1 &

  for _ in $(seq 240); do
    if grep -q "Server listening" "$folder/log"; then
      export OPENSSH_PORT="$port" OPENSSH_KEYS="$folder"
      return
    fi
    sleep 0.25
  done
  cat "$folder/log"
  return 1
}
start_openssh
