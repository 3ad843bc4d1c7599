"""What may be wrong with a study's data, and what its user can do about it.

Nothing here repairs anything: a finding offers remedies, and `apply` stores the one chosen.
"""

from data.health.checks import check
from data.health.dates import coverage
from data.health.findings import Finding, Remedy, Severity
from data.health.firms import Sample, samples
from data.health.real import mark_real
from data.health.remedies import applied, apply
from data.study.series_names import describe_series

__all__ = [
    "Finding",
    "Remedy",
    "Sample",
    "Severity",
    "applied",
    "apply",
    "check",
    "coverage",
    "describe_series",
    "mark_real",
    "samples",
]
