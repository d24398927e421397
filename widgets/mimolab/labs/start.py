"""The gallery's page for a newcomer."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from .parts.boxes import Widget, card, columns, prose, stack, styled
from .parts.guard import Guard
from .parts.lessons import TOUR, lesson_link, lesson_list
from .registry import LABS

_WHAT = """<h2>Start here</h2>
<p>mimolab is a workbench for linear systems with several inputs and outputs. Type a transfer
matrix or a state-space model, and watch, or make, every step of the methods in the books. The
arithmetic is exact, and every result comes with its checks.</p>"""

_WAYS = (
    (
        "I am new to this",
        "Begin with polynomial matrices. Step through a reduction, and then choose "
        "<b>Your turn</b> to make the moves yourself.",
        "RowReduction",
    ),
    (
        "I know single loops",
        "See what changes when one gain closes two loops at once. Drag a pole along its branch, "
        "and the responses follow.",
        "RootLocus",
    ),
    (
        "I have a plant of my own",
        "Type it, paste it from MATLAB or Python, or upload its file. Find its poles and zeros "
        "first. It then follows you into the other labs.",
        "SmithForm",
    ),
    (
        "I have an exam to pass",
        "Work fresh problems on paper and have them checked, with hints and a full solution.",
        "Practice",
    ),
)

_HOW = """<ul>
<li>Pick an <b>Example</b>, or type in a cell and press Enter. Entries look like
<code>2/(s+1)</code> or <code>0.5/(z-1)</code>.</li>
<li><b>Next</b> and <b>Back</b>, or the arrow keys, walk through the steps. Each gives its
reason.</li>
<li>Point at a figure to read a value, and drag whatever has a ring round it.
<b>+</b> and <b>−</b> zoom a plane.</li>
<li><b>Keep and share</b>, at the foot of a lab, saves your work or makes a handout.</li>
</ul>"""


def start_page(guard: Guard, show: Callable[[str], None]) -> Widget:
    """What this is, four ways in, and how a lab is worked. `show` opens a lab by its class name."""
    ways = [
        card(
            prose(f"<p>{advice}</p>"),
            styled(guard.button(f"Open {LABS[lab].label}", partial(show, lab)), "ml-primary"),
            heading=who,
        )
        for who, advice, lab in _WAYS
    ]
    course = (
        "<p>The menu lists the labs in the order of a course, and each names the lesson that "
        f"explains it. The lessons begin with {lesson_link(TOUR, 'a short tour')}.</p>"
        + lesson_list()
    )
    parts = [prose(_WHAT), columns(*ways), card(prose(_HOW), heading="How a lab works")]
    return styled(stack(*parts, card(prose(course), heading="The course")), "ml-start")
