"""Inputs, and ways to measure and to run programs."""

import shutil
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np

TESTS = Path(__file__).resolve().parent
PROJECT = TESTS.parents[2]
SHARED = PROJECT.parent / "shared"
HOUSE = PROJECT / "samples/house.ifc"
ROOM = TESTS / "room.ifc"
COMMAND = shutil.which("ifcmesh", path=sysconfig.get_path("scripts"))

WALL, DOOR, POST, MIRRORED_POST, FLIGHT, TANK = IN_ROOM = [100, 200, 300, 310, 400, 500]

# Seconds after which a program counts as hung.
PATIENCE = 300


def room_with(old, new):
    text = ROOM.read_text()
    assert text.count(old) == 1
    return text.replace(old, new).encode()


def room_with_a_broken_door():
    return room_with("IFCBLOCK(#114,1.,0.05,2.)", "IFCSPHERE(#114,-1.)")


def pierced_spheres(count):
    """A model of so many elements, each of which needs a boolean of its own."""
    records = [
        f"#{n}0=IFCBUILDINGELEMENTPROXY('{n:022}',$,$,$,$,#12,#{n}1,$,$);"
        f"#{n}1=IFCPRODUCTDEFINITIONSHAPE($,$,(#{n}2));"
        f"#{n}2=IFCSHAPEREPRESENTATION(#3,'Body','CSG',(#{n}3));"
        f"#{n}3=IFCBOOLEANRESULT(.DIFFERENCE.,#{n}4,#{n}5);"
        f"#{n}4=IFCSPHERE(#2,{0.2 + n / 1e6:.6f});"
        f"#{n}5=IFCRIGHTCIRCULARCYLINDER(#2,1.,0.1);\n"
        for n in range(10, 10 + count)
    ]
    head = ROOM.read_text().partition("#13=")[0]
    return f"{head}{''.join(records)}ENDSEC;\nEND-ISO-10303-21;\n".encode()


def volume(vertices, faces):
    """The signed volume that triangles enclose."""
    return np.linalg.det((vertices - vertices[0]).astype(float)[faces]).sum() / 6


def placed(points, transform):
    return points @ transform[:3, :3].T + transform[:3, 3]


def command(*arguments, status=0, **options):
    """Runs the command that came with the package, and gives its output."""
    done = subprocess.run([COMMAND, *arguments], capture_output=True, timeout=PATIENCE, check=False, **options)
    assert done.returncode == status, done.stderr
    return done.stdout


def python(code, *arguments):
    """Runs code in a new interpreter, which must end well and print no error, and gives its output."""
    words = [sys.executable, "-c", code, *arguments]
    done = subprocess.run(words, capture_output=True, text=True, timeout=PATIENCE, check=False)
    assert (done.returncode, done.stderr) == (0, "")
    return done.stdout.strip()
