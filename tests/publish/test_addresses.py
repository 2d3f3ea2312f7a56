"""A site that is published again is not mixed with the old one by a cache."""

import re

from demography.publish.formats.addresses import add_versions

PAGE = """<img alt="a" src="../_images/a%20b.svg"><source srcset="../_images/a%20b.svg">
<link href="../book.css?v=old"><a href="../book.pdf#page=2">href="../book.css"</a>
<a href="one.html?q=1#top"></a><a href="https://example.org/book.css"></a>"""


def published(folder, chart="old", made="Monday"):
    files = {"part/one.html": PAGE, "_images/a b.svg": chart, "book.css": "", "book.pdf": made}
    for name, text in files.items():
        (folder / name).parent.mkdir(exist_ok=True)
        (folder / name).write_text(text)
    add_versions(folder, folder / "book.pdf")
    return re.findall(r'(?:href|src|srcset)="(.*?)"', (folder / "part/one.html").read_text())


def test_only_what_has_changed_has_a_new_address(tmp_path):
    old, new = published(tmp_path), published(tmp_path, chart="new")
    assert [a != b for a, b in zip(old, new, strict=True)] == [1, 1, 0, 1, 0, 0, 0]
    assert re.fullmatch(r"\.\./book\.pdf\?v=\w+#page=2", new[3])
    assert new[4:] == ["../book.css", "one.html?q=1#top", "https://example.org/book.css"]
    assert published(tmp_path, made="Tuesday") == old
