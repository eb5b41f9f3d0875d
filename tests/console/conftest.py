import os
import shutil
from dataclasses import dataclass

import pytest

from kaisho import Client
from kaisho_domain import times
from kaisho_local import LocalVenue
from kaisho_local.console import start_console
from kaisho_rulebook.loading import load

# Without these, Chromium spends its first seconds trying to reach its maker.
FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]


@dataclass
class Running:
    venue: LocalVenue
    client: Client
    url: str


@pytest.fixture(scope="module")
def running():
    """A margin venue with a spot product too, so that every panel has something to show."""
    rulebook = load("bitflyer-cfd", changes={"products": {"spot": {"kind": "spot"}}})
    start_ns = times.parse_instant("2026-03-02T10:00:00+09:00")
    with (
        LocalVenue(rulebook, manual_clock=True, start_ns=start_ns) as venue,
        Client(venue.address, venue.keys["operator"]) as client,
    ):
        yield Running(venue, client, start_console(venue, venue.ports.any()))


@pytest.fixture(scope="module")
def browser():
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if program is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("Chromium is not on PATH.")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program, args=FLAGS)


@pytest.fixture
def page(browser, running):
    """It fails its test if it throws, breaks its content policy, or asks anything of another host."""
    page = browser.new_page(viewport={"width": 1440, "height": 900})
    page.set_default_timeout(20_000)
    faults = []
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda message: "Content Security Policy" in message.text and faults.append(message.text))
    page.on("request", lambda request: request.url.startswith(running.url) or faults.append(request.url))
    yield page
    page.close()
    assert faults == []
