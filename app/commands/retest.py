"""`limbwise retest`: test-retest reliability, from a table of measurements or from each session's results."""

import argparse
import json
import sys
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ...core.agreement.statistics import reliability
from ...core.rotations import Array
from ...core.text import InputError, tr
from ...devices.files.refusals import naming
from ...devices.files.table import candidate_tables
from ..export.summary import to_json
from ..report.wording import in_columns, with_interval

_ID_KEYS = ("id", "patient", "patient_id", "person", "subject", "participant")


def run(args: argparse.Namespace) -> int:
    sources: list[Path] = args.sources
    tables = {sources[0].stem: _read_table(sources[0])} if len(sources) == 1 else _read_sessions(sources)
    complete = {name: table[np.isfinite(table).all(axis=1)] for name, table in tables.items()}
    figures = {name: reliability(table) for name, table in complete.items() if len(table) > 1}
    if not figures:
        message = tr("{paths}: fewer than two people have a value in every session.")
        raise InputError(message.format(paths=", ".join(map(str, sources))))
    if any(len(complete[name]) < len(tables[name]) for name in tables):
        text = tr("People who lack a value in some session were left out.")
        print(tr("limbwise: warning: {text}").format(text=text), file=sys.stderr)
    if args.json:
        print(to_json(figures), end="")
        return 0
    rows = [(tr("Measure"), tr("People"), tr("Sessions"), tr("ICC(2,1), 95 % interval"), tr("SEM"), tr("MDC95"))]
    for name, one in figures.items():
        icc = with_interval(one.icc, 3)
        rows.append((name, str(one.people), str(one.sessions), icc, f"{one.sem:.2f}", f"{one.mdc:.2f}"))
    print(*in_columns(rows), sep="\n")
    return 0


def _read_table(path: Path) -> Array:
    with naming(path):
        if path.is_dir():
            raise InputError(tr("This is one session only. Give a folder for each session."))
        for table in candidate_tables(path):
            if table.keys[0] in _ID_KEYS and len(table.keys) > 2:
                values = table.read({"sessions": range(1, len(table.keys))})["sessions"]
                for notice in table.warnings:
                    print(tr("limbwise: warning: {text}").format(text=f"{path}: {notice}"), file=sys.stderr)
                return values
        raise InputError(tr("The table needs a first column 'id', and then a column for each of two or more sessions."))


def _read_sessions(folders: Sequence[Path]) -> dict[str, Array]:
    """By trial and angle, the range of each person (a subfolder's name) in each session."""
    ranges_deg: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(lambda: [np.nan] * len(folders)))
    for session, folder in enumerate(folders):
        summaries = sorted(folder.glob("*/summary.json"))
        if not summaries:
            message = tr("{path}: no results were found. Each person needs a subfolder written by analyze.")
            raise InputError(message.format(path=folder))
        for path in summaries:
            for measure, range_deg in _read_ranges_deg(path).items():
                ranges_deg[measure][path.parent.name][session] = range_deg
    return {measure: np.array(list(people.values())) for measure, people in ranges_deg.items()}


def _read_ranges_deg(path: Path) -> dict[str, float]:
    with naming(path):
        try:
            return {
                f"{trial['name']}: {column}": float(angle["range_deg"])
                for trial in json.loads(path.read_bytes())["trials"]
                for column, angle in trial["angles"].items()
                if angle["range_deg"] is not None and not angle["overhead"]
            }
        except (ValueError, KeyError, TypeError, AttributeError) as error:
            raise InputError(tr("This is not a summary written by analyze.")) from error
