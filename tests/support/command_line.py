"""Running `foldsched` as users do, and instances that keep it busy."""

import json
import os
import random
import select
import signal
import subprocess
import sys
from contextlib import contextmanager, suppress

from foldsched._cli import execute

COMMAND = [sys.executable, "-m", "foldsched"]
# Only a test that has already failed waits this long.
PATIENCE = 120


def run(capsys, *words):
    """The exit status, standard output and standard error of a command run in this process."""
    status = execute([str(word) for word in words])
    return status, *capsys.readouterr()


def save(path, jobs, machines=2, **fields):
    """Write an instance whose `jobs` map names to durations, or to all their fields."""
    listed = [
        {"name": name, **(job if isinstance(job, dict) else {"duration": job})}
        for name, job in jobs.items()
    ]
    fleet = [{"name": "press", "count": machines}] if isinstance(machines, int) else machines
    path.write_text(json.dumps({"jobs": listed, "machines": fleet, **fields}))
    return path


def endless_jobs():
    """Sixty durations of forty digits: no solver proves their best split in a lifetime."""
    rng = random.Random(1)
    return {f"j{j}": rng.randrange(10**39, 10**40) for j in range(60)}


class Terminal:
    def __init__(self, process, screen):
        self.process, self._screen, self.shown = process, screen, b""

    def wait_for(self, text):
        while text not in self.shown:
            assert select.select([self._screen], [], [], PATIENCE)[0], self.shown
            self.shown += os.read(self._screen, 4096)

    def finish(self):
        """The exit status and standard output."""
        with suppress(OSError):
            while select.select([self._screen], [], [], PATIENCE)[0]:
                if not (more := os.read(self._screen, 4096)):
                    break
                self.shown += more
        output = self.process.communicate(timeout=PATIENCE)[0]
        return self.process.returncode, output


@contextmanager
def hearing_ctrl_c():
    """A test run in the background ignores Ctrl-C, and would pass that on to its children."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, before)


@contextmanager
def on_terminal(*words):
    """Start a command whose standard error is a pseudo-terminal."""
    screen, line = os.openpty()
    command = [*COMMAND, *map(str, words)]
    with hearing_ctrl_c():
        process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=line, text=True)
    with process:
        os.close(line)
        try:
            yield Terminal(process, screen)
        finally:
            process.kill()
            os.close(screen)
