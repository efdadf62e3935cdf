"""nginx before the cluster, with the lines of the operators' page, in a folder of its own."""
import os
import shutil
import signal
import subprocess
import time
from contextlib import suppress
from pathlib import Path

from nodes import Client, Failure, die_with_parent, free_ports
from page import Page

SETTINGS = """daemon off;
pid nginx.pid;
events {{}}
http {{
access_log access.log;
keepalive_timeout 1h;
keepalive_requests 1000000;
proxy_read_timeout 300s;
proxy_max_temp_file_size 0;
{temporary}
add_header Preference $preference;
add_header Table {version} always;
{lines}}}
"""


class Proxy(Client):
    """Starts with an empty table. Its answers tell which preference it added."""

    def __init__(self, page: Page, server: Client, folder: Path) -> None:
        super().__init__(free_ports(1)[0])
        lines = page.blocks("Route by cover", "nginx")
        if lines.count("127.0.0.1:9200") != 1 or lines.count("listen 127.0.0.1:9201") != 1:
            raise Failure("the page's nginx has other addresses than those that can be replaced")
        self.lines = lines.replace(":9200", f":{server.port}").replace(":9201", f":{self.port}")
        self.folder, self.version = folder.resolve(), 0

    def __enter__(self) -> "Proxy":
        program = shutil.which("nginx", path=os.environ["PATH"] + ":/usr/sbin")
        if not program:
            raise Failure("found no nginx")
        self.folder.mkdir()
        self.configure("")
        self.process = subprocess.Popen(
            [program, "-p", self.folder, "-c", "nginx.conf", "-e", "error.log"],
            stdin=subprocess.DEVNULL, start_new_session=True,
            preexec_fn=lambda: die_with_parent(signal.SIGTERM))
        self.wait_for_table()
        return self

    def __exit__(self, *_: object) -> None:
        self.process.terminate()
        self.process.wait()

    def configure(self, table: str) -> None:
        self.version += 1
        kinds = "client_body", "proxy", "fastcgi", "uwsgi", "scgi"
        temporary = " ".join(f"{kind}_temp_path tmp;" for kind in kinds)
        (self.folder / "preferences.map").write_text(table, "utf-8")
        (self.folder / "nginx.conf").write_text(
            SETTINGS.format(temporary=temporary, version=self.version, lines=self.lines))

    def reload(self, page: Page) -> None:
        """Takes the table that the page last wrote."""
        self.configure((page.folder / "preferences.map").read_text("utf-8"))
        self.process.send_signal(signal.SIGHUP)
        self.wait_for_table()

    def wait_for_table(self) -> None:
        """Leaves a connection to a worker that has the present table."""
        deadline = time.monotonic() + 120
        while time.monotonic() < deadline and self.process.poll() is None:
            self.connection.close()
            with suppress(OSError):
                self.send("GET", "/")
                if self.headers["Table"] == str(self.version):
                    return
            time.sleep(0.05)
        raise Failure(f"nginx did not take its settings; see {self.folder}/error.log")

    def last_cover(self) -> list[str]:
        """The IDs of the nodes that the last search preferred."""
        nodes = self.headers.get("Preference", "").removeprefix("_prefer_nodes:")
        return nodes.split(",") if nodes else []
