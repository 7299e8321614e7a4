from collections.abc import Callable

from django.utils.translation import get_language, override

from core.calc.text import Language, Text, language_of


def language() -> Language:
    """Return the language of the current request."""
    return language_of(get_language())


def in_both_languages(wording: Callable[[], object]) -> Text:
    """Translate catalogue wording into both languages, for a finding or a document."""
    with override("en"):
        english = str(wording())
    with override("ko"):
        return Text(english, str(wording()))
