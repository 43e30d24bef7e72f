import pytest
from hypothesis import settings

from support.hosts import CommandHost, QgisHost, QgisProcess

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=200)
settings.load_profile("seeded")


def pytest_collection_modifyitems(items):
    for item in items:
        if "qgis" in item.fixturenames or (
            hasattr(item, "callspec") and item.callspec.params.get("host") == "plugin"
        ):
            item.add_marker("qgis")


@pytest.fixture(scope="session")
def qgis(tmp_path_factory):
    """Real QGIS on its own Python, with the ZIP in an empty profile. Without QGIS this fails."""
    process = QgisProcess(tmp_path_factory.mktemp("qgis"))
    yield process
    process.close()


@pytest.fixture
def command(tmp_path):
    return CommandHost(tmp_path / "command")


@pytest.fixture
def plugin(qgis, tmp_path):
    return QgisHost(tmp_path / "plugin", qgis)


@pytest.fixture(params=["command", "plugin"])
def host(request):
    """Each host in turn."""
    return request.getfixturevalue(request.param)
