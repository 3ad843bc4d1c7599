"""What the guard found out about the current request, for the pages behind it."""

import flask

MAY_WRITE = "varprism.may_write"
SIGNED_IN = "varprism.signed_in"


def is_read_only() -> bool:
    """True in any request that the guard did not clear to write, and False outside a request."""
    return flask.has_request_context() and not flask.request.environ.get(MAY_WRITE)


def is_signed_in() -> bool:
    return flask.has_request_context() and bool(flask.request.environ.get(SIGNED_IN))
