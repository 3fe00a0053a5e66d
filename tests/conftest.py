import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# The model, its recorded runs and its files.
QUICK = {
    "test_imports", "test_model", "test_netlogo_runs", "test_generator", "test_stages",
    "test_measures", "test_recipes", "test_sniffing",
}  # fmt: skip


def pytest_addoption(parser):
    parser.addoption("--quick", action="store_true", help="Run only the model's quick tests.")


def pytest_ignore_collect(collection_path, config):
    if config.getoption("--quick") and collection_path.is_file():
        return collection_path.stem not in QUICK or None
    return None


@pytest.fixture(params=["agents", "array"])
def engine(request):
    return request.param


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty working directory."""
    monkeypatch.chdir(tmp_path)
    return tmp_path
