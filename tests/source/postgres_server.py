#!/usr/bin/env python3
"""Run a PostgreSQL of its own on 127.0.0.1: print its port and the path of psql, and end with standard input."""
import os
import pwd
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

USER, PASSWORD = "pcf", "Tr0ub4dor"  # As in postgres.h.
SETTINGS = {
    "listen_addresses": "127.0.0.1",
    "unix_socket_directories": "",
    "password_encryption": "scram-sha-256",  # For roles that tests make. USER logs in faster, by MD5.
    "fsync": "off",
    "full_page_writes": "off",
    "autovacuum": "off",
    "dynamic_shared_memory_type": "mmap",
}
START_SECONDS = 120
TRIES = 5


def program(name: str) -> str:
    """Debian keeps these off the PATH."""
    found = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: float(path.parts[-3]))
    initdb = str(found[-1]) if found else shutil.which("initdb")
    if not initdb:
        sys.exit("PostgreSQL is not installed; run: tools/setup suites")
    return str(Path(initdb).resolve().with_name(name))


def confined(name: str, *arguments: str) -> list[str]:
    """The command, set to stop if this process is killed. PostgreSQL refuses to run as root."""
    nobody = pwd.getpwnam("nobody")
    user = [f"--reuid={nobody.pw_uid}", f"--regid={nobody.pw_gid}", "--clear-groups"] if os.geteuid() == 0 else []
    return ["setpriv", *user, "--pdeathsig=QUIT", program(name), *arguments]


def create(folder: Path) -> None:
    (folder / "password").write_text(PASSWORD)
    if os.geteuid() == 0:
        for path in (folder, folder / "password"):
            shutil.chown(path, "nobody")
    options = [f"--username={USER}", "--pwfile=password", "--auth=md5", "--encoding=UTF8", "--locale=C"]
    subprocess.run(confined("initdb", *options, "--no-sync", "data"), cwd=folder, check=True, stdout=subprocess.DEVNULL)


def url(port: int) -> str:
    return f"postgresql://{USER}:{PASSWORD}@127.0.0.1:{port}/postgres"


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def comes_up(server: "subprocess.Popen[bytes]", log: Path) -> bool:
    deadline = time.monotonic() + START_SECONDS
    while server.poll() is None and time.monotonic() < deadline:
        if b"ready to accept connections" in log.read_bytes():
            return True
        time.sleep(0.01)
    return False


@contextmanager
def running() -> Iterator[int]:
    """Yields the port."""
    for name in [name for name in os.environ if name.startswith("PG")]:
        del os.environ[name]
    # Root's own temporary folder may be closed to others.
    with tempfile.TemporaryDirectory(prefix="pcf-postgres-", dir="/tmp" if os.geteuid() == 0 else None) as name:
        folder = Path(name)
        create(folder)
        # Another program may take the port first.
        for _ in range(TRIES):
            port = free_port()
            options = [f"--{key}={value}" for key, value in {**SETTINGS, "port": str(port)}.items()]
            with (folder / "log").open("wb") as log:
                command = confined("postgres", "-D", "data", *options)
                server = subprocess.Popen(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=log, stderr=log)
            try:
                if comes_up(server, folder / "log"):
                    yield port
                    return
            finally:
                server.send_signal(signal.SIGQUIT)
                server.wait()
        sys.exit((folder / "log").read_text())


def main() -> None:
    for number in (signal.SIGTERM, signal.SIGHUP):
        signal.signal(number, lambda *_: sys.exit(1))
    with running() as port:
        os.write(sys.stdout.fileno(), f"{port} {program('psql')}\n".encode())
        sys.stdin.read()


if __name__ == "__main__":
    main()
