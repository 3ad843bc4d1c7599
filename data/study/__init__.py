"""What a study is: the keys of its file, and the loaded `Study`."""

from data.study.study import Study

__all__ = ["Study"]
