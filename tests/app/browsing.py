"""A visitor at the page in Chromium."""

import base64
import io

import numpy as np
from harness import wait_until
from PIL import Image
from playwright.sync_api import expect

expect.set_options(timeout=30_000)
PHONE = {"size": (390, 760), "has_touch": True, "is_mobile": True}


def opened(source):
    return Image.open(io.BytesIO(base64.b64decode(source.split(",")[1])))


def striped_photo(path):
    """It is plain on the left, and has wavy stripes 20 pixels apart on the right."""
    y, x = np.indices((200, 200))
    picture = np.full((200, 400), 128, np.uint8)
    picture[:, 200:] = 128 + 100 * np.sin((x + 4 * np.sin(y / 17 + x / 31)) * np.pi / 10)
    Image.fromarray(picture).save(path)
    return path


class Visitor:
    def __init__(self, page):
        self.page = page
        self.alert = page.get_by_role("alert")
        self.coat = page.locator(".coat")

    def press(self, name):
        self.page.get_by_role("button", name=name, exact=True).click()

    def open(self, tab):
        self.page.get_by_role("tab", name=tab).click()
        expect(self.page.get_by_role("region", name=tab)).to_be_visible()

    def slider(self, name):
        return self.page.get_by_role("slider", name=name, exact=True)

    def box(self, name):
        return self.page.get_by_role("textbox", name=name, exact=True)

    def slide(self, name, steps):
        for _ in range(abs(steps)):
            before = self.box(f"{name} value").input_value()
            self.slider(name).press("ArrowRight" if steps > 0 else "ArrowLeft")
            expect(self.box(f"{name} value")).not_to_have_value(before)

    def type(self, name, text):
        self.box(name).fill(str(text))
        self.box(name).press("Enter")

    def drag(self, over, *shares):
        """With the mouse, through points given as shares of an element's width and height."""
        box = over.bounding_box()
        for n, (x, y) in enumerate(shares):
            self.page.mouse.move(box["x"] + x * box["width"], box["y"] + y * box["height"], steps=5)
            if n == 0:
                self.page.mouse.down()
        self.page.mouse.up()

    def swipe(self, part, across, down, at=0.5):
        """With a finger, from a share of the part's width."""
        box = part.bounding_box()
        x, y = box["x"] + at * box["width"], box["y"] + box["height"] / 2
        screen = self.page.context.new_cdp_session(self.page)
        for n in range(9):
            point = {"x": x + across * n / 8, "y": y + down * n / 8}
            kind = "touchMove" if n else "touchStart"
            screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": [point]})
        # It rests before it lifts. After a fling, Chromium takes the next tap as a brake.
        self.page.wait_for_timeout(200)
        screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})

    def sees(self, text):
        expect(self.page.get_by_text(text).first).to_be_visible()

    def at(self, tick):
        expect(self.page.locator(".ticks")).to_have_text(f"ticks: {tick}")

    def ticks(self):
        return int(self.page.locator(".ticks").inner_text().split()[1])

    def stop(self):
        self.press("Stop")
        expect(self.page.get_by_role("button", name="Go", exact=True)).to_be_visible()
        return self.ticks()

    def image(self, alt="The coat"):
        return opened(self.page.get_by_alt_text(alt, exact=True).get_attribute("src"))

    def has(self, colors):
        wait_until(lambda: np.array_equal(self.image(), colors), 30)

    def shows(self, model):
        """Wait until the screen shows the model's coat, in pure black and white."""

        def drawn():
            shot = Image.open(io.BytesIO(self.coat.screenshot())).convert("L")
            inside = np.asarray(shot)[2:-2, 2:-2]
            patches = np.asarray(shot.resize((model.width, model.height), Image.Resampling.NEAREST))
            square = abs(shot.width / model.width - shot.height / model.height) < 0.1
            return (
                square and np.isin(inside, (0, 255)).all() and ((patches > 0) == model.colors).all()
            )

        self.at(model.ticks)
        wait_until(drawn, 30)

    def kept(self, text=""):
        """Wait until the browser holds a copy of the coat on view, whose name has this text."""
        find = """text => Object.values(localStorage).map(JSON.parse)
            .filter(copy => copy.name?.includes(text)).map(copy => copy.image)"""

        def is_kept():
            copies = map(opened, self.page.evaluate(find, text))
            return any(np.array_equal(copy, self.image()) for copy in copies)

        wait_until(is_kept, 30)

    def drop(self, path):
        files = self.page.evaluate_handle(
            """bytes => {
                const files = new DataTransfer();
                files.items.add(new File([new Uint8Array(bytes)], "coat.txt"));
                return files;
            }""",
            [*path.read_bytes()],
        )
        self.coat.dispatch_event("drop", {"dataTransfer": files})

    def download(self, name):
        self.open("Share")
        with self.page.expect_download() as download:
            self.press(name)
        download.value.save_as(download.value.suggested_filename)
        return download.value.suggested_filename

    def upload(self, path):
        self.open("Share")
        with self.page.expect_file_chooser() as chooser:
            self.press("Open a file")
        chooser.value.set_files(path)
