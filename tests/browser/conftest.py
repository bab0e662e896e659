import pytest

from browser import Browser


@pytest.fixture(scope="session")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("chromium"))
    yield browser
    browser.driver.quit()


@pytest.fixture
def page(api, chromium):
    """The start page. No test may leave a word in the console or a request to another host."""
    chromium.visit(api)
    yield chromium
    assert chromium.complaints() == []
