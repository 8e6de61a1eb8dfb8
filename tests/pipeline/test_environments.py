"""The three lists of requirements agree: pyproject.toml, the conda environment and the lock."""

import re
import tomllib

import yaml
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from tests.support.files import REPO

PROJECT = tomllib.loads((REPO / "pyproject.toml").read_text())["project"]
NEEDED = [Requirement(text) for text in PROJECT["dependencies"]]


def test_the_conda_environment_has_what_the_jobs_need_from_conda_forge_and_pip():
    environment = yaml.safe_load((REPO / "envs/environment.yaml").read_text())
    *conda, pip, from_pip = environment["dependencies"]
    assert environment["channels"] == ["conda-forge"] and pip == "pip"
    conda_names = {"isal": "python-isal", "matplotlib": "matplotlib-base"}
    for_jobs = [item for item in NEEDED if not item.name.startswith(("snakemake", "psutil"))]
    wanted = {conda_names.get(item.name, item.name): item.specifier for item in for_jobs}
    listed = {item.name: item.specifier for item in map(Requirement, conda + from_pip["pip"])}
    assert listed == wanted | {"python": PROJECT["requires-python"]}


def test_the_lock_meets_every_requirement():
    lines = (REPO / "envs/requirements.lock").read_text().splitlines()[1:]
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+", line) for line in lines)
    pins = {canonicalize_name(line.split("==")[0]): line.split("==")[1] for line in lines}
    extras = [Requirement(text) for texts in PROJECT["optional-dependencies"].values() for text in texts]
    for item in NEEDED + extras:
        assert pins[canonicalize_name(item.name)] in item.specifier
