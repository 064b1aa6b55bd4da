"""A one-node Slurm of the tests' own: its settings, key, state and logs are in build/slurm."""

import getpass
import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack
from pathlib import Path

import pytest

HOME = Path(__file__).resolve().parents[3] / "build" / "slurm"

SETTINGS = """
ClusterName=platter
SlurmctldHost=localhost
SlurmctldPort={controller_port}
SlurmdPort={node_port}
CommunicationParameters=NoCtldInAddrAny,NoInAddrAny
SlurmUser={user}
SlurmdUser={user}
AuthType=auth/munge
AuthInfo=socket={home}/munge.socket
StateSaveLocation={home}/state
SlurmdSpoolDir={home}/spool
SlurmctldPidFile={home}/slurmctld.pid
SlurmdPidFile={home}/slurmd.pid
PlugStackConfig={home}/plugstack.conf
MailProg=/bin/true
MpiDefault=none
ProctrackType=proctrack/pgid
TaskPlugin=task/none
SelectType=select/cons_tres
SelectTypeParameters=CR_CPU
SchedulerParameters=batch_sched_delay=0,sched_interval=1
SlurmdParameters=config_overrides
NodeName=localhost CPUs=4
PartitionName=all Nodes=localhost Default=YES State=UP
"""


def free_ports():
    with socket.socket() as first, socket.socket() as second:
        for each in (first, second):
            each.bind(("127.0.0.1", 0))
        return first.getsockname()[1], second.getsockname()[1]


class Slurm:
    def __init__(self):
        ours = {k: v for k, v in os.environ.items() if not k.startswith(("SLURM", "SBATCH"))}
        # Slurm binds to every address or to that of the host's name, so it is given its own name.
        self.env = ours | {
            "SLURM_CONF": str(HOME / "slurm.conf"),
            "LD_PRELOAD": "libnss_wrapper.so",
            "NSS_WRAPPER_HOSTNAME": "localhost",
            "NSS_WRAPPER_HOSTS": str(HOME / "hosts"),
        }
        self.daemons = []

    def __call__(self, *command):
        return subprocess.run(command, env=self.env, capture_output=True, text=True).stdout.strip()

    def wait_until(self, condition, what):
        deadline = time.monotonic() + 180
        while not condition():
            assert all(each.poll() is None for each in self.daemons), f"a daemon died; see {HOME}"
            assert time.monotonic() < deadline, f"timed out waiting for {what}; see {HOME}"
            time.sleep(0.3)

    def drain(self):
        self.wait_until(lambda: not self("squeue", "--noheader"), "the jobs to end")

    def start(self, cleanup, name, *options):
        with (HOME / f"{name}.log").open("w") as log:
            daemon = subprocess.Popen(
                [f"/usr/sbin/{name}", *options], env=self.env, cwd=HOME, stdout=log, stderr=log
            )
        self.daemons.append(daemon)
        cleanup.callback(daemon.wait)
        cleanup.callback(daemon.terminate)


def write_settings():
    shutil.rmtree(HOME, ignore_errors=True)
    (HOME / "spool").mkdir(parents=True)
    (HOME / "munge.key").touch(0o600)
    (HOME / "munge.key").write_bytes(os.urandom(128))
    (HOME / "hosts").write_text("127.0.0.1 localhost\n")
    controller_port, node_port = free_ports()
    (HOME / "slurm.conf").write_text(
        SETTINGS.format(
            home=HOME, user=getpass.getuser(), controller_port=controller_port, node_port=node_port
        )
    )


@pytest.fixture(scope="session")
def slurm():
    write_settings()
    cluster = Slurm()
    with ExitStack() as cleanup:
        # --force, because munged wants every folder above its socket to be open to all.
        cluster.start(
            cleanup,
            "munged",
            "--foreground",
            "--force",
            f"--socket={HOME}/munge.socket",
            *(f"--{kind}-file={HOME}/munge.{kind}" for kind in ("key", "pid", "seed")),
        )
        cluster.wait_until((HOME / "munge.socket").exists, "munged")
        cluster.start(cleanup, "slurmctld", "-D")
        cluster.start(cleanup, "slurmd", "-D", "-N", "localhost")
        cluster.wait_until(lambda: cluster("sinfo", "-h", "-o", "%t") == "idle", "the node")
        cleanup.callback(cluster, "scancel", "--name=platter-sweep")
        yield cluster
