"""A throwaway OpenSearch cluster on loopback."""
import ctypes
import http.client
import json
import os
import pwd
import re
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

PACKAGE = "opensearch=3.5"
ZONES = ("east", "west", "north")
PR_SET_PDEATHSIG = 1

# Several servers share a few cores. The optimizing compiler would be busy for the whole run, and
# its CPU time would be charged to the searches.
JVM_OPTIONS = "-Xms400m\n-Xmx400m\n-XX:+UseSerialGC\n-XX:TieredStopAtLevel=1\n-XX:-UsePerfData\n"
REPLACED_OPTIONS = re.compile(r"-Xm[sx]|GC|G1|-Xlog|HeapDump|PreTouch")


class NoServer(Exception):
    """OpenSearch cannot be had on this machine."""


class Failure(Exception):
    """A step or a check went wrong."""


def install(folder: Path) -> Path:
    """Returns the home of an installation of OpenSearch."""
    if sys.platform != "linux":
        raise NoServer("this needs Linux")
    if given := os.environ.get("OPENSEARCH_HOME"):
        if not (Path(given) / "bin/opensearch").is_file():
            raise Failure(f"OPENSEARCH_HOME is {given}, which has no bin/opensearch")
        return Path(given).resolve()
    remedy = "set OPENSEARCH_HOME to an unpacked OpenSearch 3"
    if not shutil.which("micromamba"):
        raise NoServer(f"{remedy}, or install micromamba, which gets it from conda-forge")
    done = subprocess.run(["micromamba", "create", "--quiet", "--yes", "--prefix", folder,
                           "--override-channels", "--channel", "conda-forge", PACKAGE],
                          stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
    if done.returncode:
        raise NoServer(f"micromamba could not install {PACKAGE}; {remedy}\n{done.stdout[-800:]}")
    return folder / "libexec/opensearch"


def java_settings(original: Path) -> dict[str, str]:
    """Without a setting, OpenSearch takes the Java that it came with."""
    if given := os.environ.get("OPENSEARCH_JAVA_HOME"):
        return {"OPENSEARCH_JAVA_HOME": given}
    if (original / "jdk").is_dir():
        return {}
    beside = original.parent.parent / "lib/jvm/bin/java"  # where conda-forge puts it
    java = shutil.which(str(beside)) or shutil.which("java")
    if not java:
        raise Failure("found no Java; set OPENSEARCH_JAVA_HOME")
    return {"OPENSEARCH_JAVA_HOME": str(Path(java).resolve().parent.parent)}


def free_ports(count: int) -> list[int]:
    sockets = [socket.create_server(("127.0.0.1", 0)) for _ in range(count)]
    ports = [each.getsockname()[1] for each in sockets]
    for each in sockets:
        each.close()
    return ports


def die_with_parent(by: signal.Signals = signal.SIGKILL) -> None:
    ctypes.CDLL(None).prctl(PR_SET_PDEATHSIG, by)


class Client:
    """One connection to a port on loopback."""

    def __init__(self, port: int) -> None:
        self.port, self.url = port, f"http://127.0.0.1:{port}"
        self.connection = http.client.HTTPConnection("127.0.0.1", port, timeout=300)
        self.headers = http.client.HTTPMessage()  # of the last answer

    def send(self, method: str, target: str, body: str | None = None) -> tuple[int, bytes]:
        self.connection.request(method, target, body.encode() if body else None,
                                {"Content-Type": "application/json"})
        response = self.connection.getresponse()
        self.headers = response.headers
        return response.status, response.read()

    def text(self, method: str, target: str, body: str | None = None) -> str:
        status, answer = self.send(method, target, body)
        if status >= 300:
            raise Failure(f"{method} {target} gave {status}: {answer.decode()[:1000]}")
        return answer.decode()

    def ask(self, method: str, target: str, body: Any = None) -> Any:
        return json.loads(self.text(method, target, None if body is None else json.dumps(body)))


class Cluster(Client):
    """The first node takes every request. One name has a space, as names may. The last third of
    the nodes are the warm tier."""

    def __init__(self, size: int, logs: Path) -> None:
        self.names = [f"node-{i + 1}" if i != 1 else "node two" for i in range(size)]
        ports = free_ports(2 * size)
        self.http_ports, self.transport_ports = ports[:size], ports[size:]
        super().__init__(ports[0])
        self.tiers = ["hot"] * (size - size // 3) + ["warm"] * (size // 3)
        self.processes: list[subprocess.Popen[bytes]] = []
        self.logs = logs

    def settings(self, node: int, folder: Path) -> dict[str, Any]:
        return {
            "cluster.name": folder.parent.name,
            "node.name": self.names[node],
            "node.attr.zone": ZONES[node % len(ZONES)],
            "node.attr.tier": self.tiers[node],
            "node.roles": ["data"] if node else ["data", "cluster_manager"],
            "path.data": str(folder / "data"),
            "path.logs": str(folder / "logs"),
            "network.host": "127.0.0.1",
            "http.port": self.http_ports[node],
            "transport.port": self.transport_ports[node],
            "discovery.seed_hosts": [f"127.0.0.1:{self.transport_ports[0]}"],
            "cluster.initial_cluster_manager_nodes": [self.names[0]],
            "cluster.routing.allocation.awareness.attributes": "zone",
            # The default thresholds are shares of the disk, of which little is ours.
            "cluster.routing.allocation.disk.watermark.low": "300mb",
            "cluster.routing.allocation.disk.watermark.high": "200mb",
            "cluster.routing.allocation.disk.watermark.flood_stage": "100mb",
        }

    def start_node(self, node: int, folder: Path, home: Path, java: dict[str, str]) -> None:
        config = folder / "config"
        config.mkdir(parents=True)
        shutil.copy(home / "config/log4j2.properties", config)
        (config / "opensearch.yml").write_text("".join(
            f"{key}: {json.dumps(value)}\n" for key, value in self.settings(node, folder).items()))
        options = (home / "config/jvm.options").read_text().splitlines(keepends=True)
        (config / "jvm.options").write_text(
            JVM_OPTIONS + "".join(line for line in options if not REPLACED_OPTIONS.search(line)))

        # OpenSearch will not run as root.
        user: dict[str, Any] = {}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            user = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            for path in [folder, *folder.rglob("*")]:
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        environment = {"PATH": os.defpath, "LC_ALL": "C.UTF-8", "OPENSEARCH_PATH_CONF": str(config),
                       "OPENSEARCH_TMPDIR": str(folder), **java}
        with open(self.log_of(node), "wb") as log:
            self.processes.append(subprocess.Popen(
                [home / "bin/opensearch"], cwd=home, env=environment, stdin=subprocess.DEVNULL,
                stdout=log, stderr=log, start_new_session=True, preexec_fn=die_with_parent, **user))

    def log_of(self, node: int) -> Path:
        return self.logs / f"node-{node + 1}.log"

    def wait_for_nodes(self) -> None:
        deadline = time.monotonic() + 600
        while time.monotonic() < deadline:
            for node, process in enumerate(self.processes):
                if process.poll() is not None:
                    log = self.log_of(node)
                    raise Failure(f"a node has stopped; {log} ends:\n{log.read_text()[-1500:]}")
            try:
                if self.ask("GET", "/_cluster/health")["number_of_nodes"] == len(self.names):
                    return
            except (OSError, Failure):
                self.connection.close()
            time.sleep(1)
        raise Failure(f"the nodes did not form a cluster; their logs are in {self.logs}")

    def stop_node(self, node: int) -> None:
        """The data is thrown away, so nothing needs saving."""
        process = self.processes[node]
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGKILL)
        process.wait()

    def wait_for_green(self) -> None:
        self.ask("GET", "/_cluster/health?wait_for_status=green&wait_for_no_relocating_shards=true"
                        "&wait_for_events=languid&timeout=280s")

    def cpu_seconds(self) -> float:
        """User and system time of all nodes so far."""
        ticks = 0
        for process in self.processes:
            fields = Path(f"/proc/{process.pid}/stat").read_text().rpartition(")")[2].split()
            ticks += int(fields[11]) + int(fields[12])
        return ticks / os.sysconf("SC_CLK_TCK")

    @contextmanager
    def slowed(self, node: int, pause: float) -> Iterator[None]:
        """Stops the node for `pause` seconds and lets it run as long, over and over."""
        process, done = self.processes[node], threading.Event()

        def stutter() -> None:
            while not done.wait(pause):
                process.send_signal(signal.SIGSTOP)
                time.sleep(pause)
                process.send_signal(signal.SIGCONT)

        thread = threading.Thread(target=stutter)
        thread.start()
        try:
            yield
        finally:
            done.set()
            thread.join()


@contextmanager
def running(size: int, logs: Path) -> Iterator[Cluster]:
    """Everything lives in a temporary folder, which the nodes' user can reach. They run on a copy
    of the installation without its plugins, since the security plugin would want certificates."""
    os.umask(0o022)
    with tempfile.TemporaryDirectory(prefix="minspan-opensearch-") as name:
        folder = Path(name)
        folder.chmod(0o711)
        original, home = install(folder / "conda"), folder / "home"
        for part in "agent", "bin", "config", "jdk", "lib", "modules":
            if (original / part).is_dir():
                shutil.copytree(original / part, home / part)
        (home / "plugins").mkdir()
        for path in home.rglob("*"):
            path.chmod(0o755)

        cluster = Cluster(size, logs)
        try:
            for node in range(size):
                cluster.start_node(node, folder / f"node-{node + 1}", home, java_settings(original))
            cluster.wait_for_nodes()
            yield cluster
        finally:
            for node in range(len(cluster.processes)):
                cluster.stop_node(node)
