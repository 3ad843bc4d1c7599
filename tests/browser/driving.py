"""What a user does and sees, for the browser tests."""

from playwright.sync_api import expect

from components.pages import PAGES

# The pages in an order in which the menu reaches them all: the deck hides it, and so comes last.
TOUR = sorted(PAGES, key=lambda each: each.path == "/present")
_DRAWN = """() => document.querySelector("h1")
    && !document.querySelector(".busy, [data-state=loading], .progress")
    && [...document.querySelectorAll("[data-state=ready] .plot")].every(
        (graph) => graph.querySelector(".trace, .hm"))"""
_SHOWN = """() => Object.fromEntries(
    [...document.querySelectorAll(".blocks > [id]:not([data-state=hidden])")].map((block) => {
    const plot = block.querySelector(".js-plotly-plot");
    const numbers = (key, value) => (key.startsWith("_") ? undefined : value);
    const body = block.querySelector(".block-body, .stats").textContent;
    return [block.id, plot ? JSON.stringify(plot.data, numbers) : body];
}))"""


def settle(page):
    page.wait_for_function(_DRAWN)
    page.wait_for_timeout(250)  # An input reports its value a moment after it has changed.
    page.wait_for_function(_DRAWN)


def visit(page, url):
    page.goto(url)
    settle(page)


def shown(page):
    """What each block shows, without its footnote, which would change with any setting."""
    settle(page)
    return page.evaluate(_SHOWN)


def choose(page, label, option):
    page.get_by_role("textbox", name=label, exact=True).click()
    page.get_by_role("option", name=option, exact=True).click()


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def toast(page):
    return expect(page.locator("#toast"))


def headline(page):
    return expect(page.locator("h1"))


def sideways_scroll(page):
    return page.evaluate(
        """() => Math.max(...[document.documentElement, ...document.querySelectorAll(".table")].map(
            (element) => element.scrollWidth - element.clientWidth))"""
    )
