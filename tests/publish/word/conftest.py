import pytest
from PIL import Image

from demography.publish.chapters.contents import Book, Cover
from demography.publish.formats.printable import printable
from demography.publish.formats.word import build_word
from tests.publish.word.reading import Word


@pytest.fixture(scope="session")
def written(tmp_path_factory):
    """The Word file of some pages of a website, each given as the HTML of its article."""

    def write(*pages, **settings):
        folder = tmp_path_factory.mktemp("word")
        (folder / "chart.svg").write_text(
            '<svg xmlns="http://www.w3.org/2000/svg" width="144pt" height="72pt">'
            '<text y="20">Label</text></svg>'
        )
        Image.new("RGB", (4000, 1000), "teal").save(folder / "photo.jpg")
        names = ["index", *(f"page{n}" for n in range(1, len(pages)))]
        for name, page in zip(names, pages, strict=True):
            article = f'<article class="bd-article"><section>{page}</section></article>'
            (folder / f"{name}.html").write_text(article, encoding="utf-8")
        cover = Cover(["Country", "Office"], folder / "photo.jpg", "May 2030", "Office (2030).")
        settings = {"title": "Volume", "cover": cover} | settings
        book = Book(front="index", parts={"": names[1:]}, **settings)
        articles = printable(book, folder)
        before = str(articles)
        build_word(book, articles, folder, folder / "out.docx")
        assert str(articles) == before
        word = Word(folder / "out.docx")
        word.path = folder / "out.docx"
        return word

    return write
