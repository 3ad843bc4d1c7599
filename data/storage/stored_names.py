"""The names under which uploaded files are kept.

New content gets a new name, so that nothing changes for a reader until the study file does.
"""

import hashlib
import re

from data.storage.library import slug

_DIGEST = re.compile(r"-[0-9a-f]{8}(?=\.\w+$)")


def stored_name(stem: str, content: bytes, suffix: str) -> str:
    """A name that is safe on any system. ``suffix`` starts with its dot."""
    return f"{slug(stem)}-{hashlib.sha256(content).hexdigest()[:8]}{suffix}"


def plain_name(file: str) -> str:
    """A `stored_name` without its digest, which tells a reader nothing."""
    return _DIGEST.sub("", file)
