from concurrent.futures import ThreadPoolExecutor

import pytest

from wl_explorer.studies import batch


@pytest.fixture(autouse=True)
def studies_on_a_thread(monkeypatch):
    """A worker process takes seconds to start, for each study. tests/studies uses real ones."""
    with ThreadPoolExecutor(1) as pool:
        workers = batch._Workers(pool.submit, lambda: None, 1)
        monkeypatch.setattr(batch, "_processes", lambda *_: workers)
        yield
