"""Naming files and writing them whole, with errors that users can act on."""

import os
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress

from foldsched._model.errors import InputError, printable

Path = str | os.PathLike[str]


def label(path: Path) -> str:
    return "standard input" if path == "-" else printable(os.fspath(path))


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of any input error, and make one of any system error."""
    try:
        yield
    except InputError as error:
        raise error._within(label(path)) from None
    except OSError as error:
        raise InputError(f"{(error.strerror or str(error)).lower()}.", label(path)) from None


def require_writable(path: Path, inputs: Sequence[Path]) -> None:
    """Refuse an output that cannot be written or that would replace one of `inputs`."""
    with naming(path):
        if os.path.exists(path):
            if any(os.path.exists(source) and os.path.samefile(path, source) for source in inputs):
                raise InputError("this is an input. Choose another name for the output.")
            if not os.path.isfile(path):
                raise InputError("this is not a regular file. Choose another name for the output.")
        draft = _draft_name(path)
        with open(draft, "xb"):
            os.remove(draft)


def write_atomically(path: Path, content: bytes) -> None:
    """Afterwards `path` holds all of `content`, or whatever it held before."""
    draft = _draft_name(path)
    with naming(path):
        try:
            with open(draft, "xb") as file:
                file.write(content)
            os.replace(draft, os.path.realpath(path))
        finally:
            with suppress(FileNotFoundError):
                os.remove(draft)


def _draft_name(path: Path) -> str:
    return os.path.join(os.path.dirname(os.path.realpath(path)), f".{os.urandom(6).hex()}.part")
