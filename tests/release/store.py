"""Make `<release>.tar.xz`: what a user of that release had on disk. All of its data is simulated.

`python -m tests.release.store RELEASE` runs the release's own code, from git. An archive is a fixed record, so
never make it again to get a test to pass.
"""

import subprocess
import sys
import tarfile
import tempfile
from pathlib import Path

from tests.release import inputs_06c708b, inputs_b1bf526
from tests.support.files import REPO
from tests.support.providers import Providers
from tests.support.workflow import run

INPUTS = {"06c708b": inputs_06c708b, "b1bf526": inputs_b1bf526}
_ONLY_NAME_PINNED = (".png", ".pdf", ".html", ".log", "summary.txt")


def archive_of(release):
    return Path(__file__).with_name(f"{release}.tar.xz")


def program_of(release):
    return Path(__file__).with_name(f"program_{release}.py")


def through(proxy):
    """The environment that sends every request to a stand-in, whatever its address."""
    return {"http_proxy": proxy.url, "https_proxy": proxy.url, "no_proxy": "", "NO_PROXY": ""}


def store(release, scratch):
    code, folder = scratch / "code", scratch / "user"
    for path in (code, folder):
        path.mkdir()
    subprocess.run(["tar", "x"], input=subprocess.check_output(["git", "archive", release], cwd=REPO), cwd=code)
    with Providers() as providers:
        INPUTS[release].write_inputs(folder, providers)
        env = through(providers) | {"PYTHONPATH": str(code / "scripts"), "OPENGWAS_JWT": providers.token}
        for config, targets in INPUTS[release].RUNS.items():
            run([sys.executable, "-m", "gwasrep", "run", config, *targets], env=env, cwd=folder)
    (folder / "program.json").write_text(run([sys.executable, program_of(release)], env=env, cwd=folder))
    with tarfile.open(archive_of(release), "x:xz") as archive:
        for path in sorted(folder.rglob("*")):
            name = path.relative_to(folder)
            if path.is_file() and (name.parts[0] != ".snakemake" or name.parts[1] == "metadata"):
                if path.name.endswith(_ONLY_NAME_PINNED):
                    path.write_bytes(b"")
                archive.add(path, name)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as temporary:
        store(sys.argv[1], Path(temporary))
