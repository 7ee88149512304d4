"""OpenSense, files to files, on a study of Xsens files. `analyze.py` runs this with a Python that has `opensim`.

usage: opensense.py STUDY MODEL FOLDER. The last line printed is JSON: the frames solved, and the seconds taken.
"""

import json
import math
import sys
import time
import tomllib
from pathlib import Path

import opensim

_BODIES = {"pelvis": "pelvis", "thigh": "femur", "shank": "tibia", "foot": "calcn"}
_WALK_S = (7.25, 15.0)  # the stretch that OpenSim's own example solves
_Z_UP_TO_Y_UP = opensim.Vec3(-math.pi / 2, 0, 0)


def _convert(study: Path, orientations: str) -> None:
    (files,) = tomllib.loads(study.read_text())["recordings"].values()
    paths = {segment: study.parent / name for segment, name in files.items()}
    prefix = paths["pelvis"].stem.rpartition("_")[0]  # each file ends in its sensor's number
    settings = opensim.XsensDataReaderSettings()
    settings.set_trial_prefix(prefix)
    for segment, path in paths.items():
        side, _, part = segment.rpartition("_")
        label = "_".join(filter(None, (_BODIES[part], side[:1], "imu")))
        settings.append_ExperimentalSensors(opensim.ExperimentalSensor(path.stem.removeprefix(prefix), label))
    reader = opensim.XsensDataReader(settings)
    tables = reader.read(f"{paths['pelvis'].parent}/")  # must outlive the table, which only points into it
    table = reader.getOrientationsTable(tables)
    opensim.STOFileAdapterQuaternion.write(table, orientations)


def main(study: Path, model: Path, folder: Path) -> None:
    opensim.Logger.setLevelString("error")
    orientations = str(folder / "orientations.sto")
    _convert(study, orientations)

    placer = opensim.IMUPlacer()
    placer.set_model_file(str(model))
    placer.set_orientation_file_for_calibration(orientations)
    placer.set_sensor_to_opensim_rotations(_Z_UP_TO_Y_UP)
    placer.set_base_imu_label("pelvis_imu")
    placer.set_base_heading_axis("z")
    placer.run(False)
    placer.getCalibratedModel().printToXML(str(folder / "calibrated.osim"))

    solver = opensim.IMUInverseKinematicsTool()
    solver.set_model_file(str(folder / "calibrated.osim"))
    solver.set_orientations_file(orientations)
    solver.set_sensor_to_opensim_rotations(_Z_UP_TO_Y_UP)
    solver.set_results_directory(str(folder))
    solver.set_report_errors(False)
    for end, time_s in enumerate(_WALK_S):
        solver.set_time_range(end, time_s)
    start_s = time.perf_counter()
    solver.run(False)
    solver_s = time.perf_counter() - start_s
    frames = opensim.TimeSeriesTable(str(folder / "ik_orientations.mot")).getNumRows()
    print(json.dumps({"frames": frames, "solver_s": solver_s}))


if __name__ == "__main__":
    main(*map(Path, sys.argv[1:]))
