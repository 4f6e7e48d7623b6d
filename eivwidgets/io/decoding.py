from eivwidgets.io.sources.pages import text_of


def decode(content: bytes, name: str) -> tuple[str]:
    return (text_of(content, name),)
