"""Every example in the README and the manual runs, and every link between pages holds.

A line below a `$` command must be among what the command prints, apart from its seconds.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from foldsched import check, read, read_result, solve
from foldsched._cli import execute

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, languages="python|console"):
    return re.findall(rf"^```({languages})\n(.*?)^```", page.read_text(), re.DOTALL | re.MULTILINE)


@pytest.mark.parametrize("page", list(filter(blocks, PAGES)), ids=lambda page: page.name)
def test_examples_run(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    namespace = {"__name__": "example"}
    for language, text in blocks(page):
        if language == "python":
            exec(compile(text, page.name, "exec"), namespace)
            continue
        before, *commands = re.split(r"^\$ ", text.replace("\\\n", ""), flags=re.MULTILINE)
        assert commands and not before, text
        for command, *shown in map(str.splitlines, commands):
            capsys.readouterr()
            program, *words = shlex.split(command, comments=True)
            assert program == "foldsched" and execute(words) == 0, command
            printed = untimed("".join(capsys.readouterr()))
            assert [line for line in shown if untimed(line) not in printed] == [], command


def untimed(text):
    return re.sub(r"\d+\.\d\d s", "", text)


def test_the_sample_of_each_format_is_read(tmp_path):
    paths = []
    for number, (language, text) in enumerate(blocks(ROOT / "docs/formats.md", "csv|json|text")):
        paths.append(tmp_path / f"{number}.{language}")
        paths[-1].write_text(text)
    matrix, instance, benchmark, result = paths
    assert [solve(read(path)).value for path in (matrix, benchmark)] == [27, 14]
    assert check(read(instance), read_result(result)).value
    assert solve(read(instance)).value == read_result(result).value


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_hold(page):
    prose = re.sub(r"```.*?```|`[^`]*`", "", page.read_text(), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", h.lower()).replace(" ", "-") for h in headings]
