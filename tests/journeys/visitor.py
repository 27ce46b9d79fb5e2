"""Somebody at a browser. Set DAUGIA_SCREENSHOTS to a folder to keep a picture of every page inspected."""

import os
from pathlib import Path

from playwright.sync_api import expect

from daugia.language import say
from tests.support.browser import PHONE, scrolls_sideways, serious_findings

_PDF_VIEWER = ("chrome-extension:", "chrome:")
DESKTOP = {"width": 1280, "height": 800}


class Visitor:
    def __init__(self, browser, url, *, language="vi", scripts=True):
        self.url, self.language, self.scripts, self.problems = url, language, scripts, []
        self.context = browser.new_context(base_url=url, viewport=DESKTOP, java_script_enabled=scripts)
        self.context.add_cookies([{"name": "lang", "value": language, "url": url}])
        self.page = self.context.new_page()
        self.page.on("pageerror", lambda error: self.problems.append(str(error)))
        self.page.on(
            "console", lambda line: "Security Policy" in line.text and self.problems.append(line.text)
        )
        self.page.on(
            "request",
            lambda sent: sent.url.startswith((url, "data:", *_PDF_VIEWER)) or self.problems.append(sent.url),
        )

    def open(self, path):
        self.page.goto(path)
        return self

    def follow(self, text):
        """A link, by its words or by the operation that it leads to."""
        words = text if " " in text or not text.islower() else say(f"op.{text}.title", self.language)
        self.page.get_by_role("link", name=words).first.click()
        self.page.wait_for_load_state()
        return self

    def press(self, operation):
        with self.page.expect_navigation():
            self.page.get_by_role("button", name=say(f"op.{operation}.title", self.language)).first.click()

    def fill(self, values):
        for name, value in values.items():
            box = self.page.locator(f'[name="{name}"]:not([type=hidden])')
            kind = box.first.get_attribute("type")
            if kind in ("radio", "checkbox"):
                for one in value if isinstance(value, list) else [value]:
                    (box if one is True else box.and_(self.page.locator(f'[value="{one}"]'))).check()
            elif kind == "file":
                box.set_input_files(value)
            elif box.locator("option").count():
                box.select_option(value)
            else:
                box.fill(str(value))
        return self

    def send(self, **values):
        self.fill(values)
        with self.page.expect_navigation():
            self.page.locator("main form:not(.inline) .button").last.click()
        return self

    def find(self, **filters):
        self.fill(filters)
        with self.page.expect_navigation():
            self.page.locator("form.filters button").click()
        return self

    def confirm(self):
        """On a review page."""
        expect(self.page.locator("#review")).to_be_visible()
        return self.send()

    def sign_in(self, username, password, **more):
        return self.open("/console/sign-in").send(username=username, password=password, **more)

    def with_token(self, token):
        self.context.add_cookies([{"name": "daugia_session", "value": token, "url": self.url}])
        return self

    def download(self, selector):
        with self.page.expect_download() as started:
            self.page.locator(selector).first.click()
        return {
            "name": started.value.suggested_filename,
            "mimeType": "",
            "buffer": started.value.path().read_bytes(),
        }

    def sees(self, text, where="main"):
        expect(self.page.locator(where)).to_contain_text(text)
        return self

    def text(self, selector):
        return self.page.locator(selector).first.inner_text()

    def inspect(self, name):
        """Nothing serious for axe, and no sideways scrolling on a phone."""
        folder = os.environ.get("DAUGIA_SCREENSHOTS")
        self.page.wait_for_load_state()
        for size in (PHONE, DESKTOP):
            self.page.set_viewport_size(size)
            assert not scrolls_sideways(self.page), name
            if folder:
                self.page.screenshot(path=Path(folder, f"{name}-{size['width']}.png"), full_page=True)
        if self.scripts:  # axe is a script
            assert serious_findings(self.page) == [], name
        return self


def chosen(name, data):
    return {"name": name, "mimeType": "application/octet-stream", "buffer": data}
