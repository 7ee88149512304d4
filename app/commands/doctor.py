"""`limbwise doctor`: what on this computer would get in the way, and how to mend it."""

import platform
from argparse import Namespace

from ...core.text import tr
from ..checkup import examine
from ..version import VERSION


def run(_args: Namespace) -> int:
    """Finding a problem is this command's job, so it does not change the exit status."""
    print(f"Limbwise {VERSION}, Python {platform.python_version()}, {platform.system()} {platform.release()}\n")
    troubled = []
    for finding in examine():
        verdict = tr("PROBLEM") if finding.problems else tr("ok")
        texts = [finding.detail, *(text for problem in finding.problems for text in (problem.cause, problem.remedy))]
        lead = f"{finding.topic:<13} {verdict:<8} "
        print(lead + ("\n" + " " * len(lead)).join(filter(None, texts)), flush=True)
        if finding.problems:
            troubled.append(finding.topic)
    print()
    print(tr("To look into: {topics}.").format(topics=", ".join(troubled)) if troubled else tr("All is well."))
    return 0
