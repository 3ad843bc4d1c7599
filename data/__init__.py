"""Files in, a `Study` and each firm's aligned returns out. Only the names in ``__all__`` are public."""

from data.errors import DataError
from data.returns.alignment import FirmReturns, align, align_factors
from data.storage.loading import load_study
from data.study import Study

__all__ = ["DataError", "FirmReturns", "Study", "align", "align_factors", "load_study"]
