"""How a large result shows itself in a notebook."""

import inspect
from dataclasses import fields
from typing import Any

import pandas as pd


class Summarised:
    """Gives a dataclass a short ``repr``: its single values, and the names of what else it holds."""

    def __repr__(self: Any) -> str:
        values, others = [], []
        for field in fields(self):
            value = getattr(self, field.name)
            if field.name.startswith("_") or value is None:
                continue
            if isinstance(value, float):
                values.append(f"{field.name}={value:.6g}")
            elif isinstance(value, str | int):
                values.append(f"{field.name}={value!r}")
            elif isinstance(value, pd.Timestamp):
                values.append(f"{field.name}={value:%Y-%m-%d}")
            else:
                others.append(field.name)
        for name, member in inspect.getmembers(type(self)):
            if isinstance(member, property) and not name.startswith("_"):
                others.append(name)
        shown = f" {', '.join(values)}," if values else ""
        return f"<{type(self).__name__}{shown} with {', '.join(others)}>"
