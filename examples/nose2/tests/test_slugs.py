from nose2.tools import params
from slugs import slugify


def test_words_are_joined_by_hyphens():
    assert slugify("Hello,  World!") == "hello-world"


@params(("Café", "cafe"), ("Straße", "strasse"), ("Año", "ano"))
def test_letters_become_ascii(title, expected):
    slug = slugify(title)
    assert slug == expected


def test_a_slug_stays_as_it_is():
    for slug in ("news", "top-10"):
        yield check_unchanged, slug


def check_unchanged(slug):
    assert slugify(slug) == slug
