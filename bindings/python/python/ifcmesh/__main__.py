"""The `ifcmesh` command, also as `python -m ifcmesh`."""

import signal
import sys

from ifcmesh import _core


def main() -> None:
    """Runs the command with the arguments of this process, and exits with its status."""
    # Python's handler would only set a flag, which nothing reads while the command runs.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    sys.exit(_core.run_command(["ifcmesh", *sys.argv[1:]]))


if __name__ == "__main__":
    main()
