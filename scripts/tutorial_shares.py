"""The clicks of docs/tutorial-shares.md. Each yield is the picture that ends one of its steps."""

from collections.abc import Iterator

from playwright.sync_api import Page

from tests.browser.driving import press, settle, visit


def _follow(page: Page, link: str) -> None:
    earlier = page.locator("h1").element_handle()
    page.get_by_role("link", name=link, exact=True).click()
    page.wait_for_function("(heading) => !heading.isConnected", arg=earlier)
    settle(page)


def _await_headline(page: Page, words: str) -> None:
    page.locator("h1", has_text=words).wait_for()
    settle(page)


def steps(page: Page, address: str) -> Iterator[tuple[str, str]]:
    visit(page, address)
    yield "overview", ""

    page.locator("#overview-split").scroll_into_view_if_needed()
    yield "split", "#overview-split"

    _follow(page, "See why")
    yield "shares-why-risk", ""

    _follow(page, "Hedging")
    press(page, "Use the recommended hedge")
    page.wait_for_url("**hedge.Oil=*")
    yield "shares-hedge", ""

    _follow(page, "Stress")
    yield "shares-stress", ""

    _follow(page, "Overview")
    as_of = page.get_by_label("As of")
    as_of.fill("3 Aug 2016")
    as_of.press("Tab")
    page.locator(".eyebrow", has_text="3 Aug 2016").wait_for()
    settle(page)
    _follow(page, "See the move")
    yield "shares-bad-week", ""

    _follow(page, "Present")
    for _ in range(5):
        press(page, "Next slide")
        settle(page)
    _await_headline(page, "share fell")
    yield "shares-slide", ""
