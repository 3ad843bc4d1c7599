"""A whole study as one zip file."""

import io
import posixpath
import zipfile
from collections.abc import Mapping

from data import size_limits
from data.errors import DataError
from data.size_limits import check_size
from data.storage.library import STUDY_FILE
from data.study.schema import StudySpec
from data.study.study_file import parse_study, write_study


def pack(spec: StudySpec, files: Mapping[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(STUDY_FILE, write_study(spec))
        members = {posixpath.normpath(name): content for name, content in files.items()}
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def unpack(content: bytes, name: str) -> tuple[StudySpec, dict[str, bytes]]:
    """The study and the files that it names. Nothing else is read, and nothing is written."""
    check_size(name, len(content))
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return _unpack(archive, name)
    except DataError:
        raise
    except Exception as error:  # Each compression method has errors of its own.
        raise DataError(
            f"{name} cannot be unpacked ({error}). Import a zip that Export made, without a password."
        ) from None


def _unpack(archive: zipfile.ZipFile, name: str) -> tuple[StudySpec, dict[str, bytes]]:
    # The declared sizes can be trusted: zipfile stops reading a member at its declared size.
    if sum(member.file_size for member in archive.infolist()) > size_limits.UNPACKED_BYTES:
        raise DataError(
            f"{name} unpacks to more than the limit of {size_limits.UNPACKED_BYTES // 10**6} MB. "
            "Leave out the files that the study does not need."
        )
    members = {member.filename: member for member in archive.infolist()}
    found = [
        n for n in members if n.endswith(".toml") and not posixpath.basename(n).startswith(".")
    ]
    if len(found) != 1:
        raise DataError(
            f"{name} holds {len(found)} study files (.toml), and a study has one. "
            "To use a zip of data files, drop it into a new study."
        )

    def read(member: str) -> bytes:
        check_size(member, members[member].file_size)
        with archive.open(members[member]) as file:
            return file.read(members[member].file_size)

    spec = parse_study(read(found[0]), found[0])
    files = {}
    for file in spec.file_names:
        if posixpath.isabs(file) or ".." in file.replace("\\", "/").split("/"):
            raise DataError(f"The file {file!r} is outside the study's folder. Name it from there.")
        member = posixpath.normpath(posixpath.join(posixpath.dirname(found[0]), file))
        if member not in members:
            raise DataError(f"{name} lacks {file!r}, which its study needs. Add it to the zip.")
        files[file] = read(member)
    return spec, files
