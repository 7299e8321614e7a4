"""Which tests a run takes, and on how many cores. The slow ones run only with --all, or where they are named."""

from pathlib import Path

import pytest

# The marks that a test gets from the fixtures it uses.
_MARKS = {"database": {"db", "transactional_db"}, "browser": {"browser"}, "slow": {"demo_data", "services"}}
_LEFT_OUT = pytest.StashKey[int]()


def pytest_addoption(parser):
    parser.addoption("--all", action="store_true", help="also run the slow tests, which start servers or tour pages")


def _named_files(config):
    """The files that the command names, alone or in a test's id. A folder names none."""
    paths = (Path(config.invocation_params.dir, word.partition("::")[0]).resolve() for word in config.args)
    return {path for path in paths if path.is_file()}


@pytest.hookimpl(wrapper=True)
def pytest_cmdline_main(config):
    """Before xdist reads its options. Named files start sooner in one process, and a debugger needs one."""
    option = config.option
    if not hasattr(config, "workerinput"):
        by_hand = option.usepdb or option.trace or option.capture == "no" or option.stepwise
        only_files = all(Path(word.partition("::")[0]).is_file() for word in config.args)
        if option.numprocesses is None and not (by_hand or only_files or option.tx):
            option.numprocesses = "logical"
        if option.numprocesses and option.dist == "no":
            option.dist = "worksteal"
    return (yield)


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    for item in items:
        for mark, fixtures in _MARKS.items():
            if fixtures.intersection(item.fixturenames):
                item.add_marker(mark)
        if item.get_closest_marker("django_db"):
            item.add_marker("database")
    yield  # -k and -m choose here, and pytest-django sorts
    if not config.option.all:
        named = _named_files(config)
        slow = {item for item in items if item.get_closest_marker("slow") and item.path.resolve() not in named}
        config.hook.pytest_deselected(items=list(slow))
        items[:] = [item for item in items if item not in slow]
        config.stash[_LEFT_OUT] = getattr(config, "workeroutput", {})["left_out"] = len(slow)
    # A long test that starts last would leave the other processes idle.
    items.sort(key=lambda item: not item.get_closest_marker("long"))


@pytest.hookimpl(optionalhook=True)
def pytest_testnodedown(node):
    """Under xdist only the workers collect, and each of them counts the same tests."""
    if count := getattr(node, "workeroutput", {}).get("left_out"):
        node.config.stash[_LEFT_OUT] = count


def pytest_unconfigure(config):
    """After pytest's own last line, where it is seen."""
    if (count := config.stash.get(_LEFT_OUT, 0)) and not hasattr(config, "workerinput"):
        tests = "1 slow test was" if count == 1 else f"{count} slow tests were"
        config.get_terminal_writer().line(f"{tests} left out. Add --all to run the slow tests too.")
