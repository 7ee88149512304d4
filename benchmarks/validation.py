"""Write docs/validation.md from the reference studies, with their own scoring rules.

python benchmarks/validation.py [CASES]     CASES is the folder with score.py, by default ../shared/cases
"""

import runpy
import sys
import tempfile
import tomllib
from collections import defaultdict
from functools import cache
from pathlib import Path
from string import Template

import numpy as np

from limbwise.app.cli import main as limbwise
from limbwise.core import Analysis, analyze
from limbwise.core.angles import ANGLES
from limbwise.devices import read_study

_HERE = Path(__file__).resolve().parent
_CASES = Path(sys.argv[1]) if len(sys.argv) > 1 else _HERE.parent.parent / "shared" / "cases"
_SCORE = runpy.run_path(str(_CASES / "score.py"))
_TARGETS = tomllib.loads((_CASES / "targets.toml").read_text(encoding="utf-8"))["target"]
_ARM_METHODS = ("n-pose", "manual", "functional", "automatic", "guided")
_ARM_ANGLES = ("elbow_flexion", "elbow_pronation", "shoulder_elevation", "shoulder_rotation")
_SAGITTAL = ("hip_flexion", "knee_flexion", "ankle_dorsiflexion")


def _studies(name: str) -> list[Path]:
    return sorted((_CASES / name).glob("*/study.toml"))


@cache
def _analysis(study: Path, method: str) -> Analysis:
    return analyze(read_study(study), method)


def _pairs(study: Path, method: str) -> list[tuple[dict, dict]]:
    """Each trial's result and reference, as tables."""
    return [
        ({"time_s": result.frames.time_s, **result.frames.angles_deg}, _SCORE["table"](reference))
        for result in _analysis(study, method).trials
        if (reference := study.parent / "reference" / f"{result.trial.name}.csv").exists()
    ]


@cache
def _figures(name: str, method: str) -> dict[str, list[float]]:
    slack_s = next(target.get("slack_s", 0) for target in _TARGETS if target["set"] == name)
    figures = defaultdict(list)
    for study in _studies(name):
        found = [figure for pair in _pairs(study, method) for figure in _SCORE["angle_errors"](*pair, slack_s)]
        for reference in study.parent.glob("reference/*.events.csv"):
            with tempfile.TemporaryDirectory() as out:
                limbwise(["analyze", str(study), "--method", method, "--no-report", "--out", out])
                found += _SCORE["event_errors"](Path(out) / reference.name, reference)
        for figure, value in found:
            figures[figure].append(value)
            figures["all." + figure.split(".")[1]].append(value)
    return figures


def _mean(name: str, method: str, *figures: str) -> str:
    return f"{np.mean([value for figure in figures for value in _figures(name, method)[figure]]):.1f}"


def _table(header: list[str], rows: list[list[str]]) -> str:
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])


def _limits(simulated: bool) -> str:
    rows = []
    for target in (target for target in _TARGETS if target["set"].startswith("sim-") == simulated):
        figures, over = _figures(target["set"], target["method"]), getattr(np, target.get("over", "mean"))
        values = {name: (float(over(figures[name])), limit) for name, limit in target["limits"].items()}
        cells = [
            f"{name} {value:.2f} ({limit}{'' if value <= limit else ', **missed**'})"
            for name, (value, limit) in values.items()
        ]
        rows.append([target["set"], f"`{target['method']}`", "; ".join(cells)])
    return _table(["Set", "Method", "Figure (limit)"], rows)


def _band(name: str) -> list[list[str]]:
    inside, widths_deg = defaultdict(list), defaultdict(list)
    for study in _studies(name):
        band_deg = _analysis(study, "guided").calibration.uncertainty_deg
        for result, reference in _pairs(study, "guided"):
            for column in (column for column in reference if column != "time_s"):
                error_deg = np.interp(reference["time_s"], result["time_s"], result[column]) - reference[column]
                angle = f"{ANGLES[column].joint.kind} {ANGLES[column].kind}"
                inside[angle].append(np.mean(np.abs(error_deg[np.isfinite(error_deg)]) <= band_deg[column]))
                widths_deg[angle].append(band_deg[column])
    rows = [[name, a, f"±{np.median(widths_deg[a]):.0f}°", f"{100 * np.mean(inside[a]):.0f} %"] for a in sorted(inside)]
    return [*rows, [name, "**all**", "", f"**{100 * np.mean([x for own in inside.values() for x in own]):.0f} %**"]]


def main() -> None:
    elbow = [f"elbow_{angle}.centred" for angle in ("flexion", "pronation", "carrying")]
    bonfiglio = {"n-pose": "8.2", "manual": "6.3", "functional": "7.2"}
    page = Template((_HERE / "validation.template.md").read_text(encoding="utf-8")).substitute(
        aberdeen=_table(
            ["Method", *(angle.replace("_", " ").capitalize() for angle in _ARM_ANGLES)],
            [
                [
                    f"`{method}`",
                    *(
                        f"{np.median(own):.1f} ({max(own):.0f})"
                        for own in (_figures("arm-aberdeen", method)[f"{a}.rmse"] for a in _ARM_ANGLES)
                    ),
                ]
                for method in _ARM_METHODS
            ],
        ),
        groningen=_table(
            ["Method", "Elbow flexion, RMSE", "Elbow, centred", "Bonfiglio et al., centred"],
            [
                [
                    f"`{m}`",
                    _mean("arm-groningen", m, "elbow_flexion.rmse"),
                    _mean("arm-groningen", m, *elbow),
                    bonfiglio.get(m, ""),
                ]
                for m in _ARM_METHODS
            ],
        ),
        laidig_flexion=_mean("arm-aberdeen", "automatic", "elbow_flexion.centred"),
        laidig_pronation=_mean("arm-aberdeen", "automatic", "elbow_pronation.centred"),
        overground=_table(
            ["Method", "RMSE", "Centred"],
            [
                [
                    f"`{m}`",
                    *(_mean("gait-overground", m, *(f"{a}.{kind}" for a in _SAGITTAL)) for kind in ("rmse", "centred")),
                ]
                for m in ("n-pose", "guided")
            ]
            + [["OpenSense", "4.9", "3.2"]],
        ),
        opensense=_mean("gait-opensense", "n-pose", "all.rmse"),
        heel_strike_ms=_mean("gait-treadmill", "n-pose", "heel_strike.rmse_ms"),
        toe_off_ms=_mean("gait-treadmill", "n-pose", "toe_off.rmse_ms"),
        wrong_percent=_mean("gait-treadmill", "n-pose", "all.wrong_percent"),
        band=_table(
            ["Set", "Angle", "Band (median)", "Held"],
            [
                row
                for name in ("arm-aberdeen", "arm-groningen", "gait-overground", "gait-treadmill")
                for row in _band(name)
            ],
        ),
        real_limits=_limits(simulated=False),
        simulated_limits=_limits(simulated=True),
        rig=f"{np.mean(_figures('sim-rig', 'multi-posture')['elbow_flexion.max']):.2f}",
        soft_tissue=_mean("sim-soft-tissue", "multi-posture", "all.rmse"),
        soft_tissue_guided=_mean("sim-soft-tissue", "guided", "all.rmse"),
    )
    (_HERE.parent / "docs" / "validation.md").write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main()
