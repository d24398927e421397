"""The one palette: Okabe and Ito's colours, which stay apart in every kind of colour vision."""

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
RED = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"

INK = "#1F2328"
GREY = "#666666"
RULE = "#DDDDDD"
SHADE = "#F2F2F2"

SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED)
DASHES = ("-", "--", "-.", ":")


def tint(colour: str, strength: float) -> str:
    """A colour mixed with white: 1 is the colour itself.

    >>> tint("#000000", 0.2)
    '#CCCCCC'
    """
    channels = (round(255 - strength * (255 - c)) for c in bytes.fromhex(colour[1:]))
    return "#" + bytes(channels).hex().upper()
