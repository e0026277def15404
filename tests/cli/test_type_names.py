"""Two layers that give one name to different types link without complaint, and then share each
other's constructors and templates. No compiler sees both, so this looks at the sources."""

import re
from collections import defaultdict

from conftest import ROOT

LAYERS = "numerics model readers designs estimators plugins store sim reports applied cli".split()
# As clang-format lays them out, at the start of a line.
LINE = re.compile(
    r"^(?:namespace (?P<opens>[\w:]*) ?\{|(?P<closes>\})  // namespace"
    r"|(?:struct|class|enum class|enum) (?:BUNDLESIM_API )?(?P<type>\w+)(?: [^;\n]*)? \{)",
    re.MULTILINE,
)


def shared_types(text):
    """The qualified names of the types defined outside anonymous namespaces."""
    namespaces = []
    for line in LINE.finditer(text):
        if line["closes"]:
            namespaces.pop()
        elif not line["type"]:
            namespaces.append(line["opens"])
        elif all(namespaces):
            yield "::".join([*namespaces, line["type"]])


def test_no_two_types_share_a_name():
    files = defaultdict(list)
    for layer in LAYERS:
        for path in (ROOT / layer).rglob("*.[ch]pp"):
            for name in shared_types(path.read_text()):
                files[name].append(str(path.relative_to(ROOT)))
    assert files["bundlesim::Sample"] == ["model/sample.hpp"]
    assert {name: paths for name, paths in files.items() if len(paths) > 1} == {}
