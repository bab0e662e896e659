"""Headless Chromium on the daemon's page. Things are found as a user finds them: by their words."""
import json
import os
import shutil

from selenium import webdriver
from selenium.common.exceptions import StaleElementReferenceException
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By
from selenium.webdriver.common.keys import Keys
from selenium.webdriver.support.select import Select

from daemon import until

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update", "--disable-dev-shm-usage",
         "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"]


class Browser:
    def __init__(self, folder):
        self.downloads = folder / "downloads"
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium")
        for flag in [*FLAGS, f"--user-data-dir={folder / 'profile'}",
                     *["--no-sandbox"] * (os.geteuid() == 0)]:
            options.add_argument(flag)
        options.add_experimental_option("prefs",
                                        {"download.default_directory": str(self.downloads)})
        options.set_capability("goog:loggingPrefs", {"browser": "ALL", "performance": "ALL"})
        self.driver = webdriver.Chrome(service=Service(shutil.which("chromedriver")),
                                       options=options)
        self.home = ""

    def resize(self, width, height):
        self.driver.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": 1, "mobile": False})

    def visit(self, daemon):
        """As someone who has never been there."""
        self.driver.get("about:blank")
        self.home = f"http://127.0.0.1:{daemon.port}/"
        self.driver.execute_cdp_cmd("Storage.clearDataForOrigin",
                                    {"origin": self.home[:-1], "storageTypes": "all"})
        self.resize(1360, 900)
        self.complaints()
        self.go("")

    def go(self, address):
        self.driver.get(f"{self.home}#/{address.removeprefix('/v1/')}")

    def complaints(self):
        """Since it was last asked: what the console shows, and requests to other hosts."""
        events = [json.loads(entry["message"])["message"]
                  for entry in self.driver.get_log("performance")]
        urls = [event["params"]["request"]["url"] for event in events
                if event["method"] == "Network.requestWillBeSent"]
        return [entry["message"] for entry in self.driver.get_log("browser")] + [
            url for url in urls if url.startswith(("http", "ws")) and not url.startswith(self.home)]

    def wait(self, condition):
        def settled():
            try:
                return condition()
            except StaleElementReferenceException:
                return None
        return until(settled)

    def all(self, selector):
        return self.driver.find_elements(By.XPATH if selector[0] == "/" else By.CSS_SELECTOR,
                                         selector)

    def find(self, selector):
        return self.wait(lambda: next((each for each in self.all(selector)
                                       if each.is_displayed() and each.is_enabled()), None))

    def read(self, selector, words=""):
        """The text of the first such element that has those words."""
        return self.wait(lambda: next((each.text for each in self.all(selector)
                                       if each.text and words in each.text), None))

    def click(self, words):
        def attempt():
            element = self.find(f'//*[self::button or self::a or self::summary]'
                                f'[normalize-space()="{words}" or @aria-label="{words}"]')
            self.driver.execute_script("arguments[0].scrollIntoView({block: 'center'})", element)
            return element.click() or True
        self.wait(attempt)

    def field(self, name):
        return self.find(f'[id="{name}"], [name="{name}"], [aria-label="{name}"]')

    def type(self, name, text):
        self.field(name).send_keys(Keys.CONTROL + "a" + Keys.NULL, str(text) or Keys.DELETE)

    def choose(self, name, text):
        self.wait(lambda: Select(self.field(name)).select_by_visible_text(text) or True)

    def plot(self, name):
        """What Chart.js holds, once there is something: a list of (x, y) for each line."""
        return self.wait(lambda: self.driver.execute_script("""
            const canvas = document.querySelector(`[data-name="${arguments[0]}"] canvas`);
            const lines = (canvas && Chart.getChart(canvas)?.data.datasets) || [];
            return lines.some((line) => line.data.length) && lines.map(
                (line) => line.data.map(({x, y}) => [x, isNaN(y) ? null : y]));""", name))

    def job(self):
        """The path of the job that is shown."""
        return "/v1/jobs/" + until(lambda: self.driver.current_url.partition("#/jobs/")[2])

    def downloaded(self, pattern):
        return until(lambda: next(self.downloads.glob(pattern), None))
