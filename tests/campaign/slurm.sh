#!/bin/sh
# A one-node SLURM on loopback, for tests: `slurm.sh start DIR`, and then `slurm.sh stop DIR`. It needs root.
# `slurm.sh start DIR accounting` gives it a database of its own.
set -eu
action=$1
dir=$2
kind=${3:-}
# A job step loses SLURM_CONF, so the file must be in its usual place.
conf=/etc/slurm/slurm.conf
accounting=/etc/slurm/slurmdbd.conf
mark="# Written by Steadyline's tests"

start_accounting() {
    database="--no-defaults --datadir=$dir/database --user=root --innodb-log-file-size=8M --innodb-buffer-pool-size=32M"
    mariadb-install-db $database --skip-test-db >"$dir/database.log" 2>&1
    mariadbd $database --socket="$dir/database.socket" --pid-file="$dir/mariadbd.pid" --bind-address=127.0.0.1 \
        --port=16820 --skip-grant-tables --innodb-flush-log-at-trx-commit=0 >>"$dir/database.log" 2>&1 &
    until_it_works mariadb --no-defaults --socket="$dir/database.socket" --execute="create database slurm_acct_db"
    (set -C; umask 077; cat >"$accounting") <<EOF
$mark for $dir
AuthInfo=socket=$dir/munge.socket
DbdHost=localhost
DbdAddr=127.0.0.1
CommunicationParameters=NoInAddrAny
SlurmUser=root
PidFile=$dir/slurmdbd.pid
LogFile=$dir/slurmdbd.log
StorageType=accounting_storage/mysql
StorageHost=127.0.0.1
StoragePort=16820
StorageUser=root
EOF
    cat >>"$conf" <<EOF
AccountingStorageType=accounting_storage/slurmdbd
AccountingStorageHost=127.0.0.1
AccountingStoragePass=$dir/munge.socket
EOF
    slurmdbd
    until_it_works sacctmgr --immediate add cluster test
}

until_it_works() {
    for _ in $(seq 300); do
        "$@" >/dev/null 2>&1 && return
        sleep 0.2
    done
    cat "$dir"/*.log
    return 1
}

start() {
    # With noclobber this fails if the machine has a SLURM of its own, or another test has one running.
    (set -C; echo "$mark for $dir" >"$conf")
    host=$(hostname -s)
    mkdir -p "$dir/state" "$dir/spool"
    (umask 077; head -c 128 /dev/urandom >"$dir/munge.key")
    cat >>"$conf" <<EOF
ClusterName=test
SlurmctldHost=$host(127.0.0.1)
SlurmUser=root
AuthInfo=socket=$dir/munge.socket,cred_expire=5
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
ProctrackType=proctrack/linuxproc
TaskPlugin=task/affinity
JobAcctGatherType=jobacct_gather/none
MpiDefault=none
SelectType=select/cons_tres
SelectTypeParameters=CR_Core
SchedulerParameters=batch_sched_delay=0
SlurmdParameters=config_overrides
MinJobAge=3600
StateSaveLocation=$dir/state
SlurmdSpoolDir=$dir/spool
SlurmctldPidFile=$dir/slurmctld.pid
SlurmdPidFile=$dir/slurmd.pid
SlurmctldLogFile=$dir/slurmctld.log
SlurmdLogFile=$dir/slurmd.log
NodeName=$host NodeAddr=127.0.0.1 CPUs=$(nproc) RealMemory=16000
PartitionName=main Nodes=ALL Default=YES State=UP
EOF
    munged --force --key-file="$dir/munge.key" --socket="$dir/munge.socket" --pid-file="$dir/munged.pid" \
        --log-file="$dir/munged.log" --seed-file="$dir/munged.seed"
    [ -z "$kind" ] || start_accounting
    slurmctld
    slurmd
    for _ in $(seq 300); do
        [ "$(sinfo --noheader --format=%T 2>/dev/null)" = idle ] && return
        sleep 0.2
    done
    cat "$dir"/*.log
    return 1
}

stop() {
    [ "$(head -n 1 "$conf" 2>/dev/null)" = "$mark for $dir" ] || return 0
    if [ -s "$dir/slurmctld.pid" ] && scancel --partition=main; then
        for _ in $(seq 200); do
            [ -z "$(squeue --noheader)" ] && break
            sleep 0.2
        done
    fi
    for daemon in slurmd slurmctld slurmdbd mariadbd munged; do
        [ -s "$dir/$daemon.pid" ] || continue
        pid=$(cat "$dir/$daemon.pid")
        kill "$pid" 2>/dev/null || continue
        for _ in $(seq 100); do
            # In a container nobody may reap it, and a zombie has no executable.
            [ -e "/proc/$pid/exe" ] || break
            sleep 0.1
        done
    done
    [ "$(head -n 1 "$accounting" 2>/dev/null)" != "$mark for $dir" ] || rm "$accounting"
    rm "$conf"
}

case $action in
start | stop) "$action" ;;
*) echo "usage: $0 start|stop DIR" >&2 && exit 2 ;;
esac
