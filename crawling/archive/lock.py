"""Taking turns at an archive, among programs and among the accounts that share it."""

import os
import sys
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from crawling.basics.errors import CrawlingError
from crawling.basics.files import explained
from crawling.basics.progress import checkpoint

LOCK_WAIT = 30  # seconds
BETWEEN_TRIES = 0.01
FOR_EVERYONE = 0o666  # the lock file is empty, and who may write the archive is not its affair


@contextmanager
def locked(archive: Path) -> Iterator[None]:
    """Hold the archive's lock file, and its folder too where the system can lock one.

    An account that cannot open a lock file, because another account left it or the folder is
    read-only, still takes its turn through the folder.
    """
    real = Path(os.path.realpath(archive))
    lock_file = real.with_name(f".{real.name}.lock")
    with explained("write", archive), ExitStack() as held:
        real.parent.stat()  # or the lock would create the folder
        try:
            has_folder = _lock_folder(real.parent, held)
            try:
                _lock_file(lock_file, held)
            except PermissionError as error:
                if not has_folder:
                    raise CrawlingError(
                        f"cannot open the lock file {lock_file}: {error.strerror}"
                    ) from None
        except TimeoutError:
            raise CrawlingError(f"another program has held {archive} for {LOCK_WAIT} s") from None
        yield


def _tries() -> Iterator[None]:
    """Wait between attempts, in a way that Ctrl-C can stop, until the time is up."""
    deadline = time.monotonic() + LOCK_WAIT
    while time.monotonic() < deadline:
        yield
        checkpoint()
        time.sleep(BETWEEN_TRIES)


def _lock_file(path: Path, held: ExitStack) -> None:
    from filelock import FileLock, Timeout

    lock = FileLock(path, timeout=0, mode=FOR_EVERYONE)
    for _ in _tries():
        with suppress(Timeout):
            held.enter_context(lock)
            return
    raise TimeoutError


def _lock_folder(folder: Path, held: ExitStack) -> bool:
    """False where folders cannot be locked: on Windows, and on some network drives."""
    if sys.platform == "win32":
        return False
    import fcntl

    try:
        descriptor = os.open(folder, os.O_RDONLY)
    except OSError:
        return False
    held.callback(os.close, descriptor)
    for _ in _tries():
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            continue
        except OSError:
            return False
        else:
            return True
    raise TimeoutError
