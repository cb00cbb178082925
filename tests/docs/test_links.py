"""Every link, heading and source file that the manual names exists, and no page is orphaned."""
import re
import sys
from pathlib import Path

PAGES = [Path("README.md"), *sorted(Path("docs").rglob("*.md"))]
FOLDERS = ("src", "include", "tests", "scripts", "data", "proofs", "docs", ".ci")
FILES = [f"/{path}" for folder in FOLDERS for path in Path(folder).rglob("*")]
FROM_TOP = rf"(?<![\w/.-])(?:{'|'.join(map(re.escape, FOLDERS))})/[\w/.*-]*[\w*]"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", page.read_text()):
        name, _, anchor = link.partition("#")
        yield link, (page.parent / name if name else page).resolve(), anchor


def missing(page):
    for link, target, anchor in links(page):
        if not target.exists() or (anchor and anchor not in anchors(target)):
            yield link
    text = page.read_text()
    for path in re.findall(FROM_TOP, text):
        # A word in capitals, as in tests/AREA, stands for any name.
        if not any(Path().glob(re.sub(r"[A-Z]{2,}", "*", path))):
            yield path
    for name in re.findall(r"`([a-z_/]+\.(?:c|h|py|def))`", text):
        if not any(file.endswith(f"/{name}") for file in FILES):
            yield name


faults = [f"{page}: {name} does not exist" for page in PAGES for name in missing(page)]
linked = {target for page in PAGES for _, target, _ in links(page)}
faults += [f"{page}: no page links to it" for page in PAGES[1:] if page.resolve() not in linked]
sys.exit("\n".join(faults) or 0)
