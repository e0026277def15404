import os
import subprocess
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = Path(os.environ.get("BUNDLESIM", ROOT / "build" / "bundlesim")).resolve()

# Their fixtures are there for every test, without an import.
pytest_plugins = ["report_support", "runs_support", "scripts_support"]


@pytest.fixture
def bundlesim(tmp_path):
    """Runs the command in a scratch folder and checks its exit status."""

    def run(*args, status=0, **kwargs):
        done = subprocess.run(
            [PROGRAM, *map(str, args)], cwd=tmp_path, capture_output=True, text=True, **kwargs
        )
        assert done.returncode == status, done.stderr
        return done

    return run
