"""How much memory this process could still take."""

import os
from contextlib import suppress
from pathlib import Path

_MEMINFO, _OWN_GROUPS, _GROUPS = Path("/proc/meminfo"), Path("/proc/self/cgroup"), Path("/sys/fs/cgroup")


def free_bytes() -> float:
    """Return the most that could be had, swap included. It is infinite where the system does not say."""
    return min([_of_machine(), *_of_groups()])


def _of_machine() -> float:
    with suppress(OSError, KeyError, ValueError):
        sizes = dict(line.split()[:2] for line in _MEMINFO.read_text().splitlines())
        return 1024 * (int(sizes["MemAvailable:"]) + int(sizes["SwapFree:"]))
    with suppress(AttributeError, OSError, ValueError):
        return os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    return float("inf")  # Windows, which refuses an array that does not fit as soon as it is made


def _of_groups() -> list[int]:
    """Return the room under each limit of Linux's control groups, by which containers and batch jobs are held."""
    rooms, lines = [], []
    with suppress(OSError):
        lines = _OWN_GROUPS.read_text().splitlines()
    for line in lines:
        _, controllers, name = line.split(":", 2)
        if controllers not in ("", "memory"):
            continue
        limit_file, used_entry = ("memory.limit_in_bytes", "total_rss") if controllers else ("memory.max", "anon")
        group = Path(name.lstrip("/"))
        for folder in (_GROUPS / controllers / each for each in (group, *group.parents)):
            with suppress(OSError, KeyError, ValueError):  # A group with no limit has the word "max".
                used = dict(entry.split() for entry in (folder / "memory.stat").read_text().splitlines())[used_entry]
                rooms.append(max(int((folder / limit_file).read_text()) - int(used), 0))
    return rooms
