"""Working in an editable grid, for the browser tests."""

_PASTE = """(text) => {
    const clipboardData = new DataTransfer();
    clipboardData.setData("text/plain", text);
    document.activeElement.dispatchEvent(
        new ClipboardEvent("paste", { clipboardData, bubbles: true, cancelable: true }));
}"""


def cell(page, title, row, column):
    grid = page.get_by_role("group", name=title, exact=True)
    return grid.locator(f'[row-index="{row}"] [col-id="{column}"]')


def type_into(page, target, text):
    target.dblclick()
    target.locator("input").fill(text)
    page.keyboard.press("Enter")


def paste(page, target, text):
    target.click()
    page.evaluate(_PASTE, text)
