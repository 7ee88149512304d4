"""`limbwise compare`: the agreement of a result with a reference, as text or JSON, with Bland-Altman plots."""

import argparse
import math
import sys
from pathlib import Path
from textwrap import fill

from ...core.agreement import Comparison, compare
from ...core.angles import ANGLES
from ...core.text import InputError, Notice, tr
from ...devices.files.refusals import naming
from ..export.angle_file import read_angles
from ..export.summary import to_json
from ..report import needing_qt
from ..report.wording import agreement_preface, agreement_rows, in_columns


def run(args: argparse.Namespace) -> int:
    plot = None if args.no_plot else args.plot or Path(f"{args.result.stem}-agreement.pdf")
    if plot and plot.suffix.lower() != ".pdf":
        raise InputError(tr("{path}: the plots are a PDF, so the name must end in .pdf.").format(path=plot))
    if args.shift is not None and not math.isfinite(args.shift):
        raise InputError(tr("--shift needs a number of seconds."))
    frames, warnings = [], []
    for path in (args.result, args.reference):
        angles, notices = read_angles(path)
        frames.append(angles)
        warnings += [Notice(notice.code, f"{path.name}: {notice.cause}", notice.remedy) for notice in notices]
    with naming(tr("{result} and {reference}").format(result=args.result, reference=args.reference)):
        comparison = compare(frames[0], frames[1], args.shift)
    warnings += comparison.warnings
    if plot:
        with needing_qt("--no-plot"):
            from ..report.agreement import write_agreement

        write_agreement(plot, comparison, args.result, args.reference, warnings)
    for notice in warnings:
        print(tr("limbwise: warning: {text}").format(text=notice), file=sys.stderr)
    if args.json:
        figures = {column: angle.agreement for column, angle in comparison.angles.items()}
        print(to_json({"shift_s": comparison.shift_s, "angles": figures, "warnings": warnings}), end="")
    else:
        _print_text(comparison, plot)
    return 0


def _print_text(comparison: Comparison, plot: Path | None) -> None:
    print(fill(agreement_preface(comparison.shift_s), 80))
    for column, angle in comparison.angles.items():
        print(f"\n{ANGLES[column].label}", *in_columns(agreement_rows(angle.agreement)), sep="\n  ")
    if plot:
        print("\n" + tr("Bland-Altman plots: {path}").format(path=plot))
