from playwright.sync_api import expect

from tests.browser.driving import headline, press, settle, toast, visit
from tests.support.serving import served

PASSWORDS = {
    "VARPRISM_PASSWORD": "correct horse battery",
    "VARPRISM_VIEWER_PASSWORD": "just looking around",
}


def sign_in(page, password):
    page.get_by_label("Password").fill(password)
    press(page, "Sign in")


def test_a_viewer_follows_a_link_tries_a_hedge_and_leaves(page, problems, tmp_path):
    with served("--data-dir", tmp_path / "data", env=PASSWORDS) as address:
        link = f"{address}/hedging?confidence=0.99&tab=best"
        page.goto(link)
        sign_in(page, "wrong")
        expect(page.get_by_role("alert")).to_contain_text("not the password")
        assert "403" in problems.pop()
        sign_in(page, PASSWORDS["VARPRISM_VIEWER_PASSWORD"])
        expect(page).to_have_url(link)
        settle(page)
        expect(page.locator(".nav .read-only")).to_be_visible()
        press(page, "Use the recommended hedge")
        toast(page).to_contain_text("recommended hedge")

        visit(page, f"{address}/data")
        for name in ("Duplicate", "Import a study"):
            expect(page.get_by_role("button", name=name)).to_be_disabled()
        with page.expect_download() as image:  # under the Content-Security-Policy
            press(page, "Download the image: Coverage")
        assert image.value.path().read_bytes().startswith(b"\x89PNG")
        assert not (tmp_path / "data").exists()

        press(page, "Sign out")
        headline(page).to_have_text("Sign in")
        sign_in(page, PASSWORDS["VARPRISM_PASSWORD"])
        expect(page.get_by_role("slider", name="Confidence")).to_be_visible()
        settle(page)
        expect(page.locator(".read-only")).to_have_count(0)
        assert problems == []

        page.context.clear_cookies()  # as when the sign-in runs out
        page.get_by_role("slider", name="Confidence").press("ArrowRight")
        headline(page).to_have_text("Sign in")
        assert "confidence" in page.url
        problems.clear()  # the refused callback
