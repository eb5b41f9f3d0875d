"""The manual's links and commands, and the protos' comments."""

import re
import shlex
from pathlib import Path

import pytest

from kaisho.routes import routes
from kaisho_cli.api.command import Command

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]
FENCED = re.compile(r"^```.*?^```$", re.MULTILINE | re.DOTALL)


def prose(page):
    return FENCED.sub("", page.read_text("utf-8"))


def anchors(page):
    """As GitHub makes them from the headings."""
    headings = (re.sub(r"\]\([^)]*\)", "", each) for each in re.findall(r"^#+ (.*)", prose(page), re.MULTILINE))
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def links(page):
    for link in re.findall(r"\]\((?!https?:)([^)\s]+)\)", prose(page)):
        path, _, anchor = link.partition("#")
        yield link, (page.parent / path).resolve() if path else page, anchor


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_link_leads_to_a_file_and_a_heading(page):
    broken = [
        link for link, path, anchor in links(page) if not path.exists() or (anchor and anchor not in anchors(path))
    ]
    assert broken == []


def test_the_readme_links_to_every_page():
    assert set(PAGES[1:]) - {path for _, path, _ in links(PAGES[0])} == set()


def test_every_call_in_the_manuals_examples_parses():
    by_words = {tuple(route.call.command.split()): route for route in routes().values() if route.call.command}
    blocks = "\n".join(block for page in PAGES for block in FENCED.findall(page.read_text("utf-8")))
    parsed = 0
    for line in re.findall(r"(?:^|&& )kaisho ([^&\n]*)", blocks, re.MULTILINE):
        words = shlex.split(line, comments=True)
        name = next((name for name in (tuple(words[:2]), tuple(words[:1])) if name in by_words), None)
        if name is None:
            assert (ROOT / f"tools/kaisho_cli/commands/{words[0].replace('-', '_')}.py").exists(), line
        else:
            Command(by_words[name]).parse(words[len(name) :])
            parsed += 1
    assert parsed > 50


def test_every_public_service_call_enum_and_message_has_a_comment():
    """A request or a response is described by its call."""
    bare = re.compile(r"^(?! *//).*\n *(?:service|rpc|enum|message(?! \w+(?:Request|Response) )) (\w+)", re.MULTILINE)
    assert bare.findall("\nmessage Fill {}\n// Said.\nenum Side {}\nmessage HaltRequest {}") == ["Fill"]
    protos = sorted(ROOT.glob("protos/kaisho/**/v1/*.proto"))
    assert protos
    assert [name for path in protos for name in bare.findall(path.read_text("utf-8"))] == []
