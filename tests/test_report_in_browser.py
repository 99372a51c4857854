import pytest
from playwright.sync_api import sync_playwright

import workbench

QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]


@pytest.mark.browser
def test_what_a_reader_of_the_lng_report_sees(case, program, tmp_path):
    title = "<script>document.body.remove()</script> 压力"
    run = workbench.run(case("lng") / "case.toml", tmp_path / "run", overrides={"title": title})
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program("chromium"), args=QUIET)
        page = browser.new_page(viewport={"width": 900, "height": 700}, offline=True)
        requests, complaints = [], []
        page.on("request", lambda request: requests.append(request.url))
        page.on("console", lambda message: complaints.append(message.text))
        page.goto(run.report.as_uri())

        assert page.inner_text("h1") == title
        answer = page.locator("#answer")
        assert answer.bounding_box()["y"] < 300
        for fact in ("0.0041", "0.002", "two_more_fitters + longer_window", "0.00036"):
            assert fact in answer.inner_text()
        for fact in ("illustrative", "97%"):
            assert fact in page.inner_text("#warnings")

        figures = page.locator("figure svg").all()
        assert len(figures) >= 7
        for figure in figures:
            box = figure.bounding_box()
            assert box["width"] > 300
            assert box["height"] > 100
            assert figure.locator("text").count() > 3
        assert page.evaluate("document.documentElement.scrollWidth") <= 900
        assert page.locator("h2").last.inner_text() == "Run it again"
        assert [url for url in requests if not url.startswith("data:")] == [run.report.as_uri()]
        assert complaints == []
