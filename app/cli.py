"""The `limbwise` command: its arguments and exit status. The work is in `commands`."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module
from io import TextIOWrapper
from pathlib import Path

from ..core.calibration import METHODS
from ..core.text import InputError
from .language import use_system_language
from .version import VERSION

PROTOCOLS = (*METHODS, "gait")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="limbwise",
        description="Measure joint angles with wearable inertial sensors. Without a command, opens the application.",
    )
    parser.add_argument("--version", action="version", version=f"Limbwise {VERSION}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    tour_help = "walk the screens unattended, save a picture of each and the report in DIR, then exit"
    theme_help = "colours, in place of the system's"
    method_help = "calibration method, in place of the study's own"

    demo = commands.add_parser("demo", help="open the application with a simulated person")
    demo.add_argument("--protocol", choices=PROTOCOLS, default="guided", help="what to calibrate with")
    demo.add_argument("--tour", type=Path, metavar="DIR", help=tour_help)
    demo.add_argument("--theme", choices=("light", "dark"), help=theme_help)

    replay = commands.add_parser("replay", help="open the application with a study playing the sensors")
    replay.add_argument("study", type=Path, metavar="STUDY", help="a study file")
    replay.add_argument("--method", choices=METHODS, help=method_help)
    replay.add_argument("--tour", type=Path, metavar="DIR", help=tour_help)
    replay.add_argument("--theme", choices=("light", "dark"), help=theme_help)

    analyze = commands.add_parser("analyze", help="compute studies without a display")
    analyze.add_argument("studies", type=Path, nargs="+", metavar="STUDY", help="study files")
    analyze.add_argument("--out", type=Path, required=True, metavar="DIR", help="folder for the results")
    analyze.add_argument("--method", choices=METHODS, help=method_help)
    analyze.add_argument("--no-report", action="store_true", help="leave out report.pdf")
    analyze.add_argument("--ranges", type=Path, metavar="FILE", help="the clinic's reference ranges and gait bands")

    compare = commands.add_parser("compare", help="measure the agreement of a result with a reference")
    compare.add_argument("result", type=Path, metavar="RESULT", help="angles as CSV or OpenSim .mot")
    compare.add_argument("reference", type=Path, metavar="REFERENCE", help="angles as CSV or OpenSim .mot")
    compare.add_argument("--shift", type=float, metavar="S", help="add S seconds to RESULT's times; default: best fit")
    plot = compare.add_mutually_exclusive_group()
    plot.add_argument("--plot", type=Path, metavar="PDF", help="where the plots go; default: RESULT-agreement.pdf here")
    plot.add_argument("--no-plot", action="store_true", help="leave out the Bland-Altman plots")
    compare.add_argument("--json", action="store_true", help="print JSON")

    retest = commands.add_parser("retest", help="measure the reliability of repeated measurements")
    retest_help = "one table (a row per person, a column per session), or one folder from analyze for each session"
    retest.add_argument("sources", type=Path, nargs="+", metavar="SOURCE", help=retest_help)
    retest.add_argument("--json", action="store_true", help="print JSON")

    inspect = commands.add_parser("inspect", help="say what a sensor file holds")
    inspect.add_argument("file", type=Path, metavar="FILE")
    inspect.add_argument("--json", action="store_true", help="print JSON")
    inspect.add_argument("--rate", type=float, metavar="HZ", help="sample rate, for a file that states none")

    commands.add_parser("doctor", help="check display, OpenGL, Bluetooth, serial ports and the store")
    return parser


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command. Returns 0 when done and 1 when the input was refused; wrong usage exits with 2."""
    args = _parser().parse_args(argv)
    if isinstance(sys.stdout, TextIOWrapper):  # a Windows pipe cannot take every script
        sys.stdout.reconfigure(errors="backslashreplace")
    use_system_language()
    try:
        return import_module(f".commands.{args.command or 'clinic'}", __package__).run(args)
    except InputError as error:
        print(f"limbwise: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has seen enough; Python must not flush to it on exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
