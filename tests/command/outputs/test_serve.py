"""wend serve: its guards, and its page in headless Chromium."""

import http.client
import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from gis import grid, place
from helpers import ENVIRONMENT, WEND, refusal, run, wait_until
from selenium.webdriver import ActionChains, Keys


@contextmanager
def serving(town, *flags):
    command = [WEND, "serve", town, "--port", "0", "--backend", "cpu", "--quiet", *map(str, flags)]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True, env=ENVIRONMENT) as server:
        try:
            yield urlsplit(server.stdout.readline().strip())
        finally:
            server.terminate()


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    return grid(tmp_path_factory.mktemp("serve") / "a.geojson", 4)


@pytest.fixture(scope="module")
def address(town):
    with serving(town, "--agents", 2000, "--people", 200) as found:
        yield found


def ask(address, path, body=None, **headers):
    connection = http.client.HTTPConnection(address.netloc, timeout=120)
    connection.request("POST" if body else "GET", path.replace("TOKEN", address.query), body, headers)
    reply = connection.getresponse()
    return reply.status, reply.read().decode()


def test_it_listens_on_loopback_and_answers_only_its_own_page(address, town):
    listening = [line.split()[1] for line in Path("/proc/net/tcp").read_text().splitlines() if line.split()[3] == "0A"]
    assert [at for at in listening if at.endswith(f":{address.port:04X}")] == [f"0100007F:{address.port:04X}"]
    assert (
        ask(address, "/?TOKEN")[0]
        == ask(address, "/?TOKEN", Host=f"localhost:{address.port}", Origin=f"http://{address.netloc}")[0]
        == 200
    )
    for path, headers in (
        ("/", {}),
        ("/?token=0", {}),
        ("/?TOKEN", {"Host": "elsewhere.invalid"}),
        ("/?TOKEN", {"Origin": "null"}),
    ):
        assert ask(address, path, **headers)[0] == 403
    assert ask(address, "/sketch", '{"edits": []}')[0] == 403 and ask(address, f"/{town}?TOKEN")[0] == 404
    assert ask(address, "/sketch?TOKEN", "{}", **{"Content-Length": "70000"})[0] == 413
    assert "cannot listen" in refusal("serve", town, "--port", address.port)


def test_a_request_can_name_no_file_and_a_wrong_one_is_explained(address, town):
    for edit, cause in [
        ({"tool": "place", "kind": str(town), "amount": 1, "points": [place((0, 0))]}, "lacks"),
        ({"tool": "close", "points": [[str(town), 0]]}, "lacks"),
        ({"tool": "place", "kind": "shops", "amount": str(town), "points": [place((0, 0))]}, "not a number"),
        ({"tool": "close", "points": [[0, 0]]}, "off the map"),
    ]:
        status, text = ask(address, "/sketch?TOKEN", json.dumps({"edits": [edit]}))
        assert status == 400 and cause in text
    assert ask(address, "/sketch?TOKEN", "[not json")[0] == 400


def test_a_new_sketch_cancels_the_one_before(address):
    endless = {"tool": "event", "direction": "leave", "people": 5_000_000, "over_s": 80_000, "points": [place((0, 0))]}
    with ThreadPoolExecutor() as threads:
        first = threads.submit(ask, address, "/sketch?TOKEN", json.dumps({"edits": [endless]}))
        while not first.done():
            time.sleep(0.3)
            status, text = ask(address, "/sketch?TOKEN", '{"edits": []}')
    assert first.result()[0] == 409
    assert status == 200 and json.loads(text)["change"]["summary"]["comparison"]["unchanged"] == 20


def click_at(browser, metres):
    x, y = browser.execute_script(
        "const v = currentView(), [x, y] = pixelOf(v, ...toLocal(arguments[0]));"
        "return [x - v.width / 2, y - v.height / 2]",
        place(metres),
    )
    ActionChains(browser).move_to_element_with_offset(
        browser.find_element("id", "map"), round(x), round(y)
    ).click().perform()


def answer(browser):
    wait_until(lambda: not browser.find_element("id", "status").text.startswith("Walking"))
    return browser.execute_script("return data.summary")


def test_a_sketch_is_answered_undone_and_saved(browser, address, town, download, tmp_path):
    browser.get(address.geturl())
    base = answer(browser)["result_hash"]
    browser.find_element("id", "tool-close").click()
    click_at(browser, (150, 100))
    assert answer(browser)["comparison"]["removed"] == 1
    browser.find_element("id", "undo").click()
    assert answer(browser)["result_hash"] == base

    browser.find_element("id", "tool-link").click()
    click_at(browser, (100, 100))
    click_at(browser, (200, 200))
    found = answer(browser)
    assert found["comparison"]["new"] == 1 and found["walking_time"]["minutes_saved_per_hour"] > 0
    browser.find_element("id", "tool-place").click()
    click_at(browser, (200, 150))
    assert answer(browser)["places"] == 1
    browser.find_element("id", "tool-event").click()
    click_at(browser, (100, 250))
    before = answer(browser)
    assert before["events"][0]["people"] == 5000
    browser.find_element("css selector", "#tools summary").click()
    browser.find_element("class name", "share").send_keys(Keys.END)
    last = answer(browser)["result_hash"]
    assert last != before["result_hash"]
    assert run(town, tmp_path / "out", "--scenario", download("save-scenario", "sketch.ini"))["result_hash"] == last


def test_a_sketch_that_crowds_a_quiet_town_is_compared_with_a_base_in_windows(town):
    event = {"tool": "event", "direction": "leave", "people": 1, "over_s": 60, "points": [place((100, 100))]}
    with serving(town, "--agents", 2000, "--people", 5) as address:
        for edits, schedule in (([], "trips"), ([event], "windows"), ([], "trips")):
            answer = json.loads(ask(address, "/sketch?TOKEN", json.dumps({"edits": edits}))[1])
            assert answer["run"]["summary"]["schedule"] == schedule
            assert not any("schedule" in line for line in answer["change"]["summary"]["warnings"])
