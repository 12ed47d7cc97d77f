"""Every public name has a docstring with its parameters, and an example that runs."""

import doctest
import inspect
import re

import pytest

import whopays
import whopays.extensions
import whopays.flows


def public_objects():
    """Return each public class and function, and each method that such a class defines."""
    found = {}
    for module in (whopays, whopays.flows, whopays.extensions):
        for name in module.__all__:
            value = getattr(module, name)
            is_ours = getattr(value, "__module__", "").startswith("whopays")
            if is_ours and (inspect.isclass(value) or inspect.isfunction(value)):
                found.setdefault(name, value)
    for name in whopays.__all__:
        value = getattr(whopays, name)
        members = vars(value) if inspect.isclass(value) and name != "InputError" else {}
        for member in members:
            if not member.startswith("_") and callable(getattr(value, member)):
                found[f"{name}.{member}"] = getattr(value, member)
    return found


PUBLIC = public_objects()
# Users are handed these, and never make one.
NEVER_CALLED = {"DemandModel", "InputError", "Preferences", "RunError"}


@pytest.mark.parametrize("name", sorted(set(PUBLIC) - NEVER_CALLED))
def test_the_docstring_describes_every_parameter(name):
    docstring = inspect.getdoc(PUBLIC[name])
    described = re.findall(r"\w+", " ".join(re.findall(r"(?m)^([\w*, ]+)\n    \S", docstring)))
    parameters = set(inspect.signature(PUBLIC[name]).parameters) - {"self"}
    assert parameters <= set(described)


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", ["whopays", *PUBLIC])
def test_the_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    docstring = inspect.getdoc(PUBLIC.get(name, whopays))
    example = doctest.DocTestParser().get_doctest(docstring, {}, name, None, 0)
    assert example.examples
    assert doctest.DocTestRunner().run(example).failed == 0
