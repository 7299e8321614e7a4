"""Text in both languages.

Findings, steps and labels carry both, because they are frozen with a revision and printed in Korean documents
whatever language their author worked in. The pages' own wording uses Django's catalogue.
"""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

from pydantic_core import core_schema

Language = Literal["en", "ko"]


@dataclass(frozen=True, slots=True)
class Text:
    en: str
    ko: str

    def __call__(self, language: Language) -> str:
        return self.ko if language == "ko" else self.en

    def format(self, **values: object) -> "Text":
        """Fill in `{name}` places. A value that is itself a Text goes in by language."""
        english, korean = values, values.copy()
        for name, value in korean.items():
            if isinstance(value, Text):
                english[name], korean[name] = value.en, value.ko
        return Text(self.en.format_map(english), self.ko.format_map(korean))

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: Any) -> core_schema.CoreSchema:
        """Stored as `{"en", "ko"}`; dumped as one string where the context names a `language`."""
        pair = core_schema.typed_dict_schema(
            {name: core_schema.typed_dict_field(core_schema.str_schema()) for name in ("en", "ko")}
        )

        def dump(text: Text, info: core_schema.SerializationInfo) -> Any:
            language = (info.context or {}).get("language")
            return text(language) if language else {"en": text.en, "ko": text.ko}

        return core_schema.no_info_wrap_validator_function(
            lambda value, read: value if isinstance(value, cls) else cls(**read(value)),
            pair,
            serialization=core_schema.plain_serializer_function_ser_schema(dump, info_arg=True),
        )

    @classmethod
    def __get_pydantic_json_schema__(cls, schema: Any, handler: Any) -> dict[str, Any]:
        return {"type": "string"} if handler.mode == "serialization" else dict(handler(schema))


Words = Text | str


def say(words: Words, language: Language) -> str:
    return words if isinstance(words, str) else words(language)


def join(separator: str, parts: Iterable[Words]) -> Text:
    english, korean = [], []
    for part in parts:
        if isinstance(part, Text):
            english.append(part.en)
            korean.append(part.ko)
        elif part:
            english.append(part)
            korean.append(part)
    return Text(separator.join(english), separator.join(korean))


def language_of(code: str | None) -> Language:
    """Return "ko" for a Korean locale name (`ko-KR`, `ko_KR.UTF-8`, `Korean_Korea`), and "en" for any other."""
    return "ko" if (code or "").lower().startswith("ko") else "en"


_KOREAN_UNITS = {
    "/day": "/일",
    "/year": "/년",
    "/person": "/인",
    "people": "인",
    "days": "일",
    "day": "일",
    "KRW": "원",
}


def unit_text(unit: str) -> Text:
    korean = unit
    for word, replacement in _KOREAN_UNITS.items():
        korean = korean.replace(word, replacement)
    return Text(unit, korean)
