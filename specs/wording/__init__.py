"""The specifications' labels and sentences, in English and Chinese."""

from gaugemark.measure.messages import Text


def fill(template: Text, **values: object) -> Text:
    """Fills a sentence's blanks. A value that is itself a ``Text`` follows the language."""
    en = {key: value.en if isinstance(value, Text) else value for key, value in values.items()}
    zh = {key: value.zh if isinstance(value, Text) else value for key, value in values.items()}
    return Text(template.en.format(**en), template.zh.format(**zh))


def listed(values: list[str] | list[Text], most: int = 12) -> Text:
    """A list in a sentence, cut short after ``most`` entries."""
    texts = [value if isinstance(value, Text) else Text(value, value) for value in values]
    en = ", ".join(text.en for text in texts[:most])
    zh = "、".join(text.zh for text in texts[:most])
    if len(texts) > most:
        return Text(f"{en} and {len(texts) - most} more", f"{zh} 等 {len(texts)} 处")
    return Text(en, zh)
