"""The little that the notebooks share. It is copied with them, and is yours to read and change."""

from course import draw
from course.checking import check
from course.reporting import against_exact, report
from course.sampling import metropolis, simulate, sweep

__all__ = ["against_exact", "check", "draw", "metropolis", "report", "simulate", "sweep"]
