"""Put a cause and a fix in place of those errors of Snakemake's that give neither."""

import logging
import shlex
import shutil
import sys
from pathlib import Path

from gwasrep.errors import shortage_in
from gwasrep.pipeline import logs, stopping

_SIGNS_OF_A_KILL = ("SIGKILL", "exit status 137", "OUT_OF_MEMORY")
_SIGNS_OF_A_FAILED_JOB = ("Error in rule", "RuleException", "CalledProcessError", "job did not complete successfully")


class Rewording(logging.Filter):
    """A filter for Snakemake's logger."""

    def __init__(self, started_in: Path) -> None:
        super().__init__()
        self._started_in = started_in

    def filter(self, record: logging.LogRecord) -> bool:
        if record.levelno < logging.ERROR:
            return True
        text = record.getMessage()
        if stopping.stopped_by:  # the jobs failed because they were ended
            return not any(sign in text for sign in _SIGNS_OF_A_FAILED_JOB)
        if getattr(record, "exception", None) == "LockException":
            text = (
                f"{Path.cwd()} is locked, by a run that is still going or by one that was killed. "
                f"If none is going, unlock it with this command, and then run again:\n  {self._unlock_command()}"
            )
        elif message := shortage_in(text):
            text = message
        elif any(sign in text for sign in _SIGNS_OF_A_KILL):
            text = f"{text}\n{logs.KILLED}"
        record.msg, record.args = text, None
        return True

    def _unlock_command(self) -> str:
        program, *arguments = sys.argv
        if program.endswith(".py"):  # python -m …
            words = [sys.executable, *sys.orig_argv[1:]]
        else:
            words = [Path(program).name if shutil.which(Path(program).name) == program else program, *arguments]
        end = words.index("--") if "--" in words else len(words)
        return f"cd {shlex.quote(str(self._started_in))} && {shlex.join([*words[:end], '--unlock', *words[end:]])}"
