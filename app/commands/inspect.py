"""`limbwise inspect`: say what a sensor file holds."""

import argparse
import json
import sys
from dataclasses import asdict

from ...core.text import InputError, tr
from ...devices.files import read_sensor_file
from ...devices.files.recording import FileSensor
from ...devices.files.summary import Summary, summarise


def run(args: argparse.Namespace) -> int:
    file = read_sensor_file(args.file, args.rate)
    warnings: list[str] = []
    refusals: list[InputError] = []
    for name in file.sensors:
        try:
            warnings += map(str, FileSensor(file, name).vetted()[1])
        except InputError as error:
            refusals.append(error)
    if len(refusals) == len(file.sensors):
        raise refusals[0]
    summaries = [summarise(name, samples) for name, samples in file.sensors.items()]
    if args.json:
        print(json.dumps({"format": file.format, "sensors": [asdict(summary) for summary in summaries]}))
    else:
        print(tr("Format: {format}").format(format=file.format), *map(_describe, summaries), sep="\n")
    for warning in dict.fromkeys([*warnings, *map(str, refusals)]):
        print(tr("limbwise: warning: {text}").format(text=warning), file=sys.stderr)
    return 0


def _describe(summary: Summary) -> str:
    words = {"quat": tr("orientation"), "gyr": tr("gyroscope"), "acc": tr("accelerometer"), "mag": tr("magnetometer")}
    line = tr("{name}: {samples} samples at {rate_hz:g} Hz over {duration_s:g} s, {lost_samples} lost; {measured}")
    return line.format(**asdict(summary), measured=", ".join(words[channel] for channel in summary.channels))
