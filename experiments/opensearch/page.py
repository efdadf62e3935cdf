"""Runs the commands of the operators' page."""
import os
import re
import subprocess
from pathlib import Path

from nodes import Failure


class Page:
    """Its commands run in a folder. What they print goes to the folder's transcript."""

    def __init__(self, path: Path, folder: Path, server: str) -> None:
        self.text, self.folder = path.read_text("utf-8"), folder
        self.environment = {**os.environ, "SERVER": server, "no_proxy": "127.0.0.1"}
        folder.mkdir(exist_ok=True)

    def blocks(self, heading: str, language: str = "(?:ba)?sh") -> str:
        section = self.text.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]
        blocks = re.findall(f"^```{language}\n(.*?)^```", section, re.DOTALL | re.MULTILINE)
        if not blocks:
            raise Failure(f"the page has no block of {language} under '{heading}'")
        return "".join(blocks)

    def run(self, commands: str) -> str:
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", commands], cwd=self.folder,
                              env=self.environment, stdin=subprocess.DEVNULL, encoding="utf-8",
                              stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
        with open(self.folder / "transcript.txt", "a", encoding="utf-8") as transcript:
            print(commands, done.stdout, sep="\n", file=transcript)
        if done.returncode:
            raise Failure(f"these commands failed:\n{commands}{done.stdout}")
        return done.stdout

    def follow(self, heading: str) -> str:
        return self.run(self.blocks(heading))

    def lines(self, name: str) -> list[str]:
        return (self.folder / name).read_text("utf-8").splitlines()
