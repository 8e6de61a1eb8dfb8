"""Build hook: copy the workflow into the wheel, laid out as in the repository."""

from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface

BUNDLED = ("workflow", "config", "envs/environment.yaml", "resources/published", "scripts/*.py")


class BundleWorkflow(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable":  # an editable install runs the checkout's own files
            return
        root = Path(self.root)
        for pattern in BUNDLED:
            for path in root.glob(pattern):
                build_data["force_include"][str(path)] = f"gwasrep/_bundle/{path.relative_to(root)}"
