import threading

import shiboken6
from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMessageBox, QWidget

from limbwise.app.jobs import Job, run_with_dialog
from limbwise.core.text import InputError


def test_work_runs_off_the_gui_thread_and_reports_on_it(qtbot):
    def work(progress):
        progress(0.5)
        return threading.current_thread()

    seen = []
    job = Job(work)
    job.progressed.connect(lambda fraction: seen.append((fraction, threading.current_thread())))
    job.done.connect(lambda worker: seen.append((worker is threading.main_thread(), threading.current_thread())))
    with qtbot.waitSignal(job.finished):
        job.start()
    assert seen == [(0.5, threading.main_thread()), (False, threading.main_thread())]
    assert not Job.busy()


def test_cancel_stops_the_work_at_its_next_progress(qtbot):
    go, reached = threading.Event(), []

    def work(progress):
        go.wait()
        progress(0.1)
        reached.append(True)

    job = Job(work).start()
    with qtbot.assertNotEmitted(job.done), qtbot.waitSignal(job.finished):
        job.cancel()
        go.set()
    assert not reached


def test_a_result_is_dropped_when_its_owner_has_gone(qtbot):
    owner = QObject()
    job = Job(lambda _: 1, owner)
    shiboken6.delete(owner)
    with qtbot.assertNotEmitted(job.done), qtbot.waitSignal(job.finished):
        job.start()


def test_a_refusal_is_shown(qtbot):
    def work(_):
        raise InputError("The disk is full.")

    parent = QWidget()
    qtbot.addWidget(parent)
    job = run_with_dialog(parent, "Export", work, print)
    qtbot.waitUntil(lambda: not job.running)
    assert parent.findChild(QMessageBox).text() == "The disk is full."


def test_an_unexpected_error_is_raised_on_the_gui_thread(qtbot):
    with qtbot.captureExceptions() as errors:
        job = Job(lambda _: 1 / 0).start()
        qtbot.waitUntil(lambda: not job.running)
    assert [kind for kind, *_ in errors] == [ZeroDivisionError]
