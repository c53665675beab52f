#!/usr/bin/env bash
# Runs a command beside a one-node Slurm on loopback, which has its own configuration, key and state in a temporary
# folder and is stopped afterwards. It needs root, and installs Slurm from Debian if it is absent.
#
#   scripts/with-slurm.sh node dist/cli/main.js batch examples/batch.yaml --slurm
set -euo pipefail
PATH=$PATH:/usr/sbin

if (($# == 0 || EUID != 0)); then
  echo "Usage, as root: $0 COMMAND [ARGUMENT...]" >&2
  exit 2
fi
if ! hash slurmctld slurmd sbatch munged 2>/dev/null; then
  mapfile -t packages <"$(dirname "$0")/slurm-packages.txt"
  apt-get update -qq
  DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${packages[@]}"
fi

folder=$(mktemp -d)
export SLURM_CONF=$folder/slurm.conf
daemons=()

# Succeeds once the command does, and gives up after about a minute.
await() {
  local deadline=$((SECONDS + 60))
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.2
  done
}
node_is_idle() { [[ $(sinfo --noheader --partition=main --format=%T 2>/dev/null) == idle ]]; }
queue_is_empty() { [[ -z $(squeue --noheader 2>/dev/null) ]]; }

stop() {
  # A task would outlive slurmd.
  if [[ -v ready ]]; then scancel --user=root && await queue_is_empty || true; fi
  for ((i = ${#daemons[@]} - 1; i >= 0; i--)); do
    kill "${daemons[i]}" 2>/dev/null && wait "${daemons[i]}" || true
  done
  rm -rf "$folder"
}
trap stop EXIT

# Free ports, so that this never meets another Slurm on the machine.
read -r controller_port node_port < <(node --input-type=module -e "
  import { once } from 'node:events';
  import { createServer } from 'node:net';
  const servers = [0, 1].map(() => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  console.log(servers.map((server) => server.address().port).join(' '));
  for (const server of servers) server.close();")

cat >"$SLURM_CONF" <<CONF
ClusterName=test
SlurmctldHost=localhost(127.0.0.1)
SlurmctldPort=$controller_port
SlurmdPort=$node_port
CommunicationParameters=NoInAddrAny,NoCtldInAddrAny
SlurmUser=root
AuthInfo=socket=$folder/munge.socket
StateSaveLocation=$folder/state
SlurmdSpoolDir=$folder/spool
SlurmctldPidFile=$folder/slurmctld.pid
SlurmdPidFile=$folder/slurmd.pid
# Containers have no cgroups to give, and may report other hardware than they allow.
ProctrackType=proctrack/linuxproc
TaskPlugin=task/none
SlurmdParameters=config_overrides
MpiDefault=none
MailProg=/bin/true
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU_Memory
SchedulerParameters=batch_sched_delay=0,sched_interval=1
DefMemPerCPU=2048
NodeName=localhost NodeAddr=127.0.0.1 CPUs=2 RealMemory=4096
PartitionName=main Nodes=localhost Default=YES
PartitionName=spare Nodes=localhost
CONF

# munged wants its socket's folder to be open to all, and its key not.
chmod 755 "$folder"
mkdir "$folder/state" "$folder/spool"
(umask 077 && head -c 128 /dev/urandom >"$folder/munge.key")
munged --foreground --socket="$folder/munge.socket" --key-file="$folder/munge.key" --pid-file="$folder/munge.pid" \
  --seed-file="$folder/munge.seed" &>"$folder/munged.log" &
daemons+=($!)
if await test -S "$folder/munge.socket"; then
  slurmctld -D &>"$folder/slurmctld.log" &
  daemons+=($!)
  slurmd -D -N localhost &>"$folder/slurmd.log" &
  daemons+=($!)
  await node_is_idle && ready=yes
fi
if [[ ! -v ready ]]; then
  echo 'Slurm did not start.' >&2
  tail -n 20 "$folder"/*.log >&2
  exit 1
fi

"$@"
