"""Dates as the screens show them."""

from datetime import date, datetime

from PySide6.QtCore import QDate, QLocale


def day_text(day: date | datetime) -> str:
    """With the month in letters, which no country misreads."""
    return QLocale().toString(QDate(day.year, day.month, day.day), "d MMM yyyy")
