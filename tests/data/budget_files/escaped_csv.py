import re


def write_csv(table):
    """A table as CSV in which text that a spreadsheet would run starts with an apostrophe."""

    def as_text(cell):
        return f"'{cell}" if isinstance(cell, str) and re.match(r"'*[=+\-@]", cell) else cell

    return table.map(as_text).to_csv(index=False).encode("utf-8-sig")
