"""Load a study from its files, and align each firm's returns with those of its factors.

Only the names in ``__all__`` are public, here and in `data.health` and `data.indices`.
"""

from data.errors import DataError
from data.returns.alignment import FirmReturns, align, align_factors
from data.storage.loading import load_study
from data.study import Study

__all__ = ["DataError", "FirmReturns", "Study", "align", "align_factors", "load_study"]
