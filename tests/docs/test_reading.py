"""The page that explains a theorem quotes real output, and leaves none of the theorem out."""
import os
import re
import shlex
import subprocess
from pathlib import Path

PROGRAM = os.environ.get("SHOCKCERT", "build/shockcert")


def blocks(language):
    page = Path("docs/reading-a-theorem.md").read_text()
    return re.findall(rf"^```{language}\n(.*?)^```$", page, re.MULTILINE | re.DOTALL)


def unwrapped(text):
    return " ".join(text.split())


outputs = [subprocess.check_output([PROGRAM, *shlex.split(command)[1:]], text=True)
           for command in blocks("sh")]
quotes = [unwrapped(quote) for quote in blocks("text")]
for quote in quotes:
    assert any(quote in unwrapped(output) for output in outputs), f"not printed: {quote}"
for line in outputs[0].splitlines():
    assert any(unwrapped(line) in quote for quote in quotes), f"not explained: {line}"
