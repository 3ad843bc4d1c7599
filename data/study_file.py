"""`write_study` at the path from which released programs import it."""

from data.study.study_file import write_study

__all__ = ["write_study"]
