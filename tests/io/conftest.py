import pytest


def pytest_collection_modifyitems(items):
    """These tests look at `data.warnings`, where each doubt is too."""
    quiet = pytest.mark.filterwarnings("ignore::eivwidgets.messages.DoubtWarning")
    for item in items:
        if "io" in item.path.parts[-3:]:
            item.add_marker(quiet)
