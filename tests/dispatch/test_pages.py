"""The pages in Chromium. PICKWAVE_TEST_SCREENSHOTS names a folder to keep a picture of each step in."""

import os
from pathlib import Path

import pytest
from playwright.sync_api import expect

from pickwave.engine import OrderShare, Pick
from pickwave.engine.floors.events import with_floor
from tests.dispatch.support import LAYOUT, ZONE, make_pick, make_route, until
from tests.report.shop import SHOP

pytestmark = pytest.mark.browser

PHONE = {"viewport": {"width": 360, "height": 640}, "is_mobile": True, "has_touch": True, "locale": "en-US"}
HTML = "<img src=x onerror=alert(1)><b>&amp;"
PICKS = [make_pick("00123", 2, 5), make_pick(HTML, 2, 35), make_pick("C-3", 5, 37, 3), make_pick("D", 6, 4)]


def look(page, name):
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), "the page scrolls sideways"
    if folder := os.environ.get("PICKWAVE_TEST_SCREENSHOTS"):
        page.screenshot(path=Path(folder) / f"{name}.png")


def tap(page, name):
    page.get_by_role("button", name=name).tap()


def scan(page, code):
    page.keyboard.type(code)
    page.keyboard.press("Enter")


def start_route(page, url):
    page.goto(url)
    page.get_by_label("Station name").fill("cart-7")
    look(page, "setup")
    tap(page, "regular, floor 0")
    tap(page, "Take a route")


def recorded(served):
    return [(event.pick.sku, event.pick.quantity) for event in served.store.events if event.pick]


def test_a_picker_walks_a_route(serve, open_page):
    served, page, requested = serve(), open_page(**PHONE), []
    served.publish(make_route("a", PICKS, layout=LAYOUT))
    page.on("request", lambda request: requested.append(request.url))
    start_route(page, served.url)
    expect(page.locator("#next b")).to_have_text(["2", "5", "1", "00123"])
    expect(page.locator("#distance")).to_have_text(f"{7 + 18 + 16 + 23 + 18} m to go")
    expect(page.locator("#map .stop")).to_have_count(4)
    expect(page.locator("#confirm")).to_be_in_viewport(ratio=1)

    page.locator("#confirm").focus()  # where the scanner's Enter would do most harm
    scan(page, "123")
    expect(page.get_by_role("alert")).to_have_text("Wrong item: 123")
    expect(page.locator("#sku")).to_have_text("00123")
    look(page, "wrong-scan")
    scan(page, "00123")

    expect(page.locator("#sku")).to_have_text(HTML)
    page.reload()
    expect(page.locator("#count")).to_have_text("Pick 2 of 4")
    expect(page.locator("#sku")).to_have_text(HTML)
    expect(page.locator("main img")).to_have_count(0)
    look(page, "html-sku")
    scan(page, HTML)

    expect(page.locator("#sku")).to_have_text("C-3")
    tap(page, "Shortage")
    scan(page, "C-3")  # presses none of the dialog's buttons
    tap(page, "One more")
    expect(page.locator("#unfilled")).to_have_text("Orders left unfilled: C-3-2, C-3-3")
    look(page, "shortage")
    tap(page, "Report shortage")
    tap(page, "Confirm 1")

    expect(page.locator("#headline")).to_have_text("Route complete")
    expect(page.locator("#explanation")).to_have_text("Take 4 units to the depot. 2 short.")
    look(page, "complete")
    assert recorded(served) == [("00123", 1), (HTML, 1), ("C-3", 1), ("D", 1)]
    assert served.kinds() == ["claim", "pick", "pick", "short_pick", "pick", "completion"]
    assert all(url.startswith(served.url) for url in requested)

    tap(page, "Take a route")
    expect(page.locator("#headline")).to_have_text("Waiting for a route")
    look(page, "waiting")
    served.store.publish(make_route("without a layout", PICKS[2:]))
    expect(page.locator("#distance")).to_have_text("No floor plan")
    look(page, "sketch")
    tap(page, "Give back")
    tap(page, "Give the route back")
    expect(page.locator("#headline")).to_have_text("Route given back")
    assert served.kinds()[-2:] == ["claim", "release"]


def test_a_picker_on_walkways_sees_the_location_the_totes_and_the_true_way(serve, open_page):
    served, page = serve(), open_page(**PHONE)
    picks = [
        Pick("S1", 1, 1, 3, [OrderShare("late", 1, 2), OrderShare("early", 2, 1)], "A-1"),
        Pick("S2", 2, 1, 1, [OrderShare("late", 1, 2)], HTML),
    ]
    served.publish(*with_floor([make_route("a", picks)], [SHOP]))
    start_route(page, served.url)
    expect(page.locator("#next .caption")).to_have_text(["Aisle", "Location", "Quantity", "SKU"])
    expect(page.locator("#bay")).to_have_text("A-1")
    expect(page.locator("#totes li")).to_have_text(["2 → Tote 1", "1 → Tote 2"])
    expect(page.locator("#distance")).to_have_text(f"{2 + 18 + 5} m to go")
    expect(page.locator("#map .end")).to_have_text(["Start", "Finish"])
    assert "z" in page.locator("#map .one-way").get_attribute("d")
    expect(page.locator("#confirm")).to_be_in_viewport(ratio=1)
    look(page, "walkways")

    tap(page, "Confirm 3")
    expect(page.locator("#bay")).to_have_text(HTML)
    expect(page.locator("main img")).to_have_count(0)
    expect(page.locator("#distance")).to_have_text(f"{18 + 5} m to go")
    assert len(page.locator("#map .walk.now").get_attribute("points").split()) == 4
    look(page, "long-location")

    tap(page, "Give back")
    tap(page, "Give the route back")
    tap(page, "Take a route")
    expect(page.locator("#count")).to_have_text("Pick 1 of 1")
    expect(page.locator("#distance")).to_have_text("25 m to go")
    expect(page.locator("#map .stop")).to_have_count(1)


def test_picks_made_without_a_connection_survive_a_reload_and_arrive_later(serve, open_page):
    served, page = serve(), open_page(**PHONE)
    served.publish(make_route("a", PICKS, layout=LAYOUT))
    start_route(page, served.url)
    expect(page.locator("#sku")).to_have_text("00123")
    page.evaluate("navigator.serviceWorker.ready")
    served.service.__exit__()

    tap(page, "Confirm 1")
    page.reload()
    tap(page, "Confirm 1")
    expect(page.locator("#offline")).to_have_text("No connection. 2 picks are kept on this device.")
    look(page, "offline")
    assert recorded(served) == []

    serve(served.store, port=int(served.url.rpartition(":")[2]))
    expect(page.locator("#offline")).to_be_hidden()
    until(lambda: recorded(served) == [("00123", 1), (HTML, 1)])
    expect(page.locator("#count")).to_have_text("Pick 3 of 4")


def test_a_station_back_from_silence_is_told_what_to_put_back(serve, open_page):
    served, page = serve(lease=4), open_page(**PHONE)
    served.publish(make_route("a", PICKS, layout=LAYOUT))
    start_route(page, served.url)
    expect(page.locator("#sku")).to_have_text("00123")
    page.context.set_offline(True)
    page.locator("#confirm").dispatch_event("click")
    expect(page.locator("#headline")).to_have_text("Stop picking")
    until(lambda: "expiry" in served.kinds())

    page.context.set_offline(False)
    expect(page.locator("#headline")).to_have_text("This route is no longer yours")
    expect(page.locator("#put-back li")).to_have_text(["1 \N{MULTIPLICATION SIGN} 00123 in aisle 2, bay 5"])
    look(page, "lost")
    assert recorded(served) == []


def test_a_spanish_handheld_is_asked_for_the_token(serve, open_page):
    served = serve(token="secret")
    served.publish(make_route("a", PICKS[2:], layout=LAYOUT))
    page = open_page(**PHONE | {"locale": "es-AR", "color_scheme": "dark"})
    page.goto(served.url)
    scan_into = page.get_by_label("Clave")
    scan_into.fill("guess")
    tap(page, "Continuar")
    expect(page.get_by_text("Esa clave no es válida")).to_be_visible()
    scan_into.fill("secret")
    tap(page, "Continuar")
    tap(page, "regular, piso 0")
    tap(page, "Tomar una ruta")
    expect(page.locator("#next .caption")).to_have_text(["Calle", "Estantería", "Cantidad", "SKU"])
    look(page, "spanish")
    tap(page, "English")
    page.reload()
    expect(page.locator("#confirm")).to_have_text("Confirm 3")
    keys = page.evaluate(
        "import('./pages/words.js').then(({WORDS}) => Object.values(WORDS).map(Object.keys))"
    )
    assert keys[0] == keys[1]


def test_a_supervisor_sees_the_floor_and_frees_a_route(serve, page):
    served = serve(token="se%cr+et")
    served.publish(make_route("a", PICKS, wave_id=HTML), make_route("b", area="cold", wave_id=HTML))
    claim_id = served.client.post("/v1/claims", station_id=HTML, **ZONE)[1]["claim_id"]
    served.client.post(f"/v1/claims/{claim_id}/picks", index=0, quantity=1)
    served.client.post(f"/v1/claims/{claim_id}/picks", index=1, quantity=0)
    page.goto(f"{served.url}/floor#token=se%25cr+et")
    expect(page.locator("#zones td:nth-child(2)")).to_have_text(["1", "0"])
    expect(page.locator("#waves td")).to_contain_text([HTML, "1 / 12", "0 / 2", "1"])
    expect(page.locator("#stations td")).to_contain_text([HTML, "regular, floor 0", "a", "2 / 4"])
    expect(page.locator("#short-picks td")).to_contain_text([HTML, "aisle 2, bay 35", "0 / 1", f"{HTML}-1"])
    expect(page.locator("main img")).to_have_count(0)
    assert page.url == f"{served.url}/floor"

    page.on("dialog", lambda dialog: dialog.accept())
    page.get_by_role("button", name="Release").click()
    expect(page.locator("#stations")).to_have_text("None")
    expect(page.locator("#zones td:nth-child(2)")).to_have_text(["1", "1"])


def test_the_api_docs_list_every_request_and_load_nothing_from_outside(serve, page):
    served, requested = serve(), []
    page.on("request", lambda request: requested.append(request.url))
    page.goto(f"{served.url}/docs")
    paths = list(served.client.get("/openapi.json")[1]["paths"])
    expect(page.locator(".opblock-summary-path")).to_have_text(paths)
    page.locator(".opblock-summary-path").first.click()
    expect(page.locator(".responses-table").first).to_contain_text("lease_seconds")
    look(page, "docs")
    assert all(url.startswith((served.url, "data:")) for url in requested)
