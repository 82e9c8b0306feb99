"""Runs a command under limits, and prints its exit status, seconds, CPU seconds and peak bytes.

This is a small process of its own, as a child's peak memory starts from its parent's.
Usage: stopwatch.py SECONDS BYTES COMMAND...
"""

import os
import resource
import signal
import sys
from time import perf_counter


def main(seconds: str, most_bytes: str, *command: str) -> None:
    if sys.platform == "linux":
        resource.setrlimit(resource.RLIMIT_DATA, (int(most_bytes), int(most_bytes)))
    silence = [(os.POSIX_SPAWN_OPEN, 1, os.devnull, os.O_WRONLY, 0)]
    started = perf_counter()
    child = os.posix_spawn(command[0], command, os.environ, file_actions=silence)
    for reason in (signal.SIGALRM, signal.SIGINT, signal.SIGTERM):
        signal.signal(reason, lambda *_: os.kill(child, signal.SIGKILL))
    signal.setitimer(signal.ITIMER_REAL, float(seconds))
    _, status, usage = os.wait4(child, 0)
    signal.setitimer(signal.ITIMER_REAL, 0)
    elapsed = perf_counter() - started
    peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(os.waitstatus_to_exitcode(status), elapsed, usage.ru_utime + usage.ru_stime, peak)


if __name__ == "__main__":
    main(*sys.argv[1:])
