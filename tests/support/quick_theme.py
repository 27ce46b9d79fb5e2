"""MkDocs compiles its theme and lists its 14,000 icons for every build, and the tests make hundreds."""

import pytest
from mkdocs.theme import Theme


@pytest.fixture(scope="session", autouse=True)
def one_environment_for_each_theme():
    environments, make = {}, Theme.get_env

    def get_env(theme):
        key = (*theme.dirs, str(theme.locale))
        if key not in environments:
            environments[key] = environment = make(theme)
            kept = [name for name in environment.list_templates() if not name.startswith(".icons/")]
            environment.loader.list_templates = lambda: kept
        return environments[key]

    with pytest.MonkeyPatch.context() as patched:
        patched.setattr(Theme, "get_env", get_env)
        yield
