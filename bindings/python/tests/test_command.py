"""The command as the package installs it."""

import os
import signal
import subprocess
import sys
import time
from importlib.metadata import requires, version
from pathlib import Path

import ifcmesh
import pytest
from support import COMMAND, PATIENCE, ROOM, command


def test_version_and_needs():
    assert command("--version").split() == [b"ifcmesh", ifcmesh.__version__.encode()]
    assert version("ifcmesh") == ifcmesh.__version__
    assert [need.partition(">")[0] for need in requires("ifcmesh")] == ["numpy"]


def test_pipes_and_exit_statuses(room):
    assert command("-", "-", "--format", "glb", input=ROOM.read_bytes()) == room.mesh().to_bytes("glb")
    command("lost.ifc", "out.glb", status=1)
    command("--no-such-option", status=2)


@pytest.mark.parametrize("start", [[COMMAND], ["-m", "ifcmesh"]])
def test_it_starts_without_numpy(start):
    if sys.platform == "win32" and start == [COMMAND]:
        pytest.skip("the launcher is no script")
    words = [sys.executable, "-X", "importtime", *start, ROOM, "out.stl"]
    imports = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE, check=True).stderr
    assert "ifcmesh._core" in imports and "numpy" not in imports
    assert Path("out.stl").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="it sends a signal")
def test_ctrl_c(slow_file):
    with subprocess.Popen([COMMAND, slow_file, "new/out.glb"], stderr=subprocess.PIPE) as running:
        while running.poll() is None and not os.listdir():
            time.sleep(0.01)
        running.send_signal(signal.SIGINT)
        errors = running.communicate(timeout=PATIENCE)[1]
    assert (running.returncode, b"Traceback" in errors, os.listdir()) == (130, False, [])
