"""The steps of a run. Each writes one file in the current folder.

An experiment only declares steps. `build` then does those whose recipe or inputs have changed since
they were last finished.
"""
import hashlib
import os
import shlex
import subprocess
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ThreadPoolExecutor, wait
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from pathlib import Path

from .settings import HERE, PROGRAM_FOLDERS, ROOT


class Failure(Exception):
    """Stops the run with a message."""


@dataclass(eq=False)
class Step:
    """In a command, and as a path, a step stands for its file."""
    name: str
    recipe: str  # its commands, or the call of its function
    action: Callable[[], None]
    needs: list["Step"] = field(default_factory=list)
    sources: list[Path] = field(default_factory=list)  # programs and data from outside the run
    in_python: bool = False
    alone: bool = False  # a timing, which nothing may run beside
    notice: str = ""  # said when a slow step starts

    def __repr__(self) -> str:
        return self.name

    def __fspath__(self) -> str:
        return self.name


declared: dict[str, Step] = {}

# What a step in Python may depend on. The programs in search/ are named by commands.
OWN_FILES = [HERE / "routers.tsv",
             *sorted(path for path in HERE.rglob("*.py") if path.parent.name != "search")]

# Matplotlib is not safe in threads.
python_lock = threading.Lock()


def declare(step: Step) -> Step:
    """Experiments share a step by declaring the same one."""
    known = declared.setdefault(step.name, step)
    assert known.recipe == step.recipe, f"{step} has two recipes"
    return known


def execute(command: str) -> None:
    status = subprocess.call(["bash", "-euo", "pipefail", "-c", command], stdin=subprocess.DEVNULL)
    if status:
        raise Failure(f"this ended with status {status}: {command}")


def words_of(command: str) -> list[str]:
    """Each word, and also what follows the = of a label or a variable."""
    lexer = shlex.shlex(command, posix=True, punctuation_chars=True)
    lexer.whitespace_split, lexer.commenters = True, ""
    return [part.removeprefix("$OLDPWD/").removeprefix("$ROOT/")
            for word in lexer for part in dict.fromkeys([word, word.partition("=")[2]])]


def files_named(words: Iterable[str]) -> list[Path]:
    """The programs of ours, and the files outside the run, that are among the words."""
    paths = (folder / word for word in dict.fromkeys(words) for folder in [*PROGRAM_FOLDERS, ROOT])
    return list(dict.fromkeys(filter(os.path.isfile, paths)))


def from_commands(name: str, recipe: str, action: Callable[[], None]) -> Step:
    """A step that depends on every step, program and file that its recipe names."""
    words = words_of(recipe)
    needs = [declared[word] for word in dict.fromkeys(words) if word in declared and word != name]
    sources = files_named(word for word in words if word not in declared and word != name)
    return declare(Step(name, recipe, action, needs, sources))


def shell(name: str, command: str, notice: str = "") -> Step:
    """The file is what the command prints."""
    recipe = f"{command} >{name}"
    step = from_commands(name, recipe, lambda: execute(recipe))
    step.notice = notice
    return step


def leaves(value: object) -> Iterator[object]:
    if isinstance(value, (list, tuple, dict)):
        for part in value.values() if isinstance(value, dict) else value:
            yield from leaves(part)
    else:
        yield value


def python(name: str, function: Callable[[], str], arguments: object) -> Step:
    """The file is what the function returns. It may read the steps and paths in `arguments`."""
    def write() -> None:
        with python_lock:
            Path(name).write_text(function(), encoding="utf-8", errors="replace")

    needs = [leaf for leaf in leaves(arguments) if isinstance(leaf, Step)]
    paths = [leaf for leaf in leaves(arguments) if isinstance(leaf, Path)]
    return declare(Step(name, repr(arguments), write, needs, OWN_FILES + paths, in_python=True))


def lineage(goals: Iterable[Step]) -> list[Step]:
    """The goals and all that they need, each step after its own needs."""
    found: dict[Step, None] = {}

    def visit(step: Step) -> None:
        if step not in found:
            for need in step.needs:
                visit(need)
            found[step] = None

    for goal in goals:
        visit(goal)
    return list(found)


def fingerprint(step: Step) -> str:
    inputs: list[Step | Path] = [*step.needs, *step.sources]
    stamps = [(status.st_size, status.st_mtime_ns) for status in map(os.stat, inputs)]
    return hashlib.sha256(ascii((step.recipe, stamps)).encode()).hexdigest()


def refresh(step: Step, announce: Callable[[Step], None]) -> None:
    """The record is written last, so a step that was cut short is done again."""
    path, record = Path(step), Path(".finished", f"{step}.sha256")
    wanted = fingerprint(step)
    if path.exists() and record.exists() and record.read_text() == wanted:
        return
    announce(step)
    for file in (record, path):
        file.parent.mkdir(parents=True, exist_ok=True)
        file.unlink(missing_ok=True)
    step.action()
    record.write_text(wanted)


def build(goals: Iterable[Step], jobs: int, announce: Callable[[Step], None]) -> None:
    """The timings, and what follows from them, come one at a time when all else is done."""
    early: dict[Step, list[Step]] = {}
    late = []
    for step in lineage(goals):
        if step.alone or any(need not in early for need in step.needs):
            late.append(step)
        else:
            early[step] = step.needs

    order = TopologicalSorter(early)
    order.prepare()
    ready: set[Step] = set()
    running: dict[Future[None], Step] = {}
    with ThreadPoolExecutor(jobs) as pool:
        while order.is_active():
            ready.update(order.get_ready())
            for step in [step for step in early if step in ready][:jobs - len(running)]:
                ready.remove(step)
                running[pool.submit(refresh, step, announce)] = step
            for future in wait(running, return_when=FIRST_COMPLETED).done:
                future.result()
                order.done(running.pop(future))
    for step in late:
        refresh(step, announce)
