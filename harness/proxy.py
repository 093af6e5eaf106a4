"""A real nginx on loopback, with the `location` block that docs/operations.md gives."""

import re
import subprocess
from contextlib import contextmanager

from harness.answers import ROOT, system_tool
from harness.processes import Client, free_port, wait_until


@contextmanager
def behind_nginx(folder, port):
    """Yields the address under which nginx offers the service on this port."""
    manual = (ROOT / "docs/operations.md").read_text()
    location = re.search(r"location /fuzzlife/ \{.*?\}", manual, re.DOTALL)[0]
    outer = free_port()
    kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
    (folder / "nginx.conf").write_text(
        f"daemon off; master_process off; pid {folder}/pid; events {{}} http {{ access_log off;"
        + "".join(f"{kind}_temp_path {folder}/{kind};" for kind in kinds)
        + f"server {{ listen 127.0.0.1:{outer}; {location.replace(':8000', f':{port}')} }} }}"
    )
    command = [system_tool("nginx"), "-e", "stderr", "-c", folder / "nginx.conf"]
    with subprocess.Popen(command) as nginx:
        try:
            wait_until(lambda: Client(outer).answers("/fuzzlife/healthz"), 20, "nginx")
            yield f"http://127.0.0.1:{outer}/fuzzlife/"
        finally:
            nginx.terminate()
