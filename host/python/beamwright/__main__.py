"""The `beamwright` command."""

import signal
import sys

from ._native import run_command


def main() -> int:
    """Runs the command that the process was given, and returns its exit status."""
    # Python's own handler would hold Ctrl-C back until the command has finished.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return run_command(["beamwright", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
