"""Generates both clients with the commands in docs/integration.md, and runs a program on each."""

import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from harness.answers import ROOT
from harness.processes import Service

HERE = Path(__file__).parent
NODE_PACKAGES = "openapi-typescript@7.13.0 openapi-fetch@0.17.0 typescript@5.9.3"
PYTHON_PACKAGE = "openapi-python-client==0.29.1"


def main() -> None:
    manual = (ROOT / "docs/integration.md").read_text()
    [generate] = re.findall(r"```sh\n(npx openapi-typescript .*?)```", manual, re.DOTALL)
    with tempfile.TemporaryDirectory() as name, Service(name) as service:
        folder, address = Path(name), str(service.client.base_url).rstrip("/")
        shutil.copytree(ROOT / "openapi", folder / "openapi")
        for program in ("typescript.mts", "python.py"):
            shutil.copy(HERE / program, folder)
        script = f"""
            npm install --silent --prefix . {NODE_PACKAGES}
            {sys.executable} -m venv tools
            pip install --quiet --disable-pip-version-check {PYTHON_PACKAGE}
            {generate}
            npx tsc --strict --skipLibCheck --module nodenext --target es2022 typescript.mts
            node typescript.mjs {address}
            python python.py {address}
        """
        search_path = f"{folder}/tools/bin{os.pathsep}{os.environ['PATH']}"
        variables = os.environ | {"PATH": search_path, "NO_PROXY": "127.0.0.1"}
        subprocess.run(["sh", "-ec", script], cwd=folder, env=variables, check=True)


if __name__ == "__main__":
    main()
