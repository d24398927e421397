"""Plants whose outputs come in blocks."""

from .example import Example

BLOCKS_BUT_NOT_DIAGONAL = Example(
    "In blocks, but not one by one",
    "Feedback can part output 3 from the first two. Now try to part those two as well. "
    "From Hautus and Heymann (1983), Example 2.6.",
    "1, 1/z, 1/z^2; 1/z, 1/z^2, 1/z^4; 1/z^2, 1/z, 1/z^4",
)
ZEROS_WITHIN_BLOCKS = Example(
    "Unstable zeros inside the blocks",
    "Each block owns a zero at 2, so nothing has to cancel it. Feedback fails, though, if outputs "
    "2 and 3 are to be parted too. From Hautus and Heymann (1983), Example 2.10.",
    "(z-2)/z^2, (2z-4)/z^2, (z-2)/z^2; (z+4)/z^2, (z+2)/z^2, (z+6)/z^2; (z+1)/z^2, 1/z, (z+2)/z^2",
)
ZERO_BETWEEN_BLOCKS = Example(
    "An unstable zero between the blocks",
    "One zero at 2 belongs to neither block, and becomes a fixed pole. "
    "From Hautus and Heymann (1983), Example 2.10.",
    "(2z-2)/z^2, (z-1)/z^2, (z+1)/z^2; (z+4)/z^2, (z+2)/z^2, (z+6)/z^2; (z+1)/z^2, 1/z, (z+2)/z^2",
)
TALL_BLOCKS = Example(
    "Four outputs, three inputs",
    "The first block has rank 1, so it gets one input, and the second gets two. "
    "From Hautus and Heymann (1983), Example 2.2.",
    "1, 1/z, 1/z; 1/z, 1/z^2, 1/z^2; 1/z, 1/z^2, 1/z^3; 1, 1/z^2, 1/z^2",
)
SHARED_ROW = Example(
    "Blocks that share a row",
    "Each block can measure the third input on its own, so no compensator parts them. "
    "From Hautus and Heymann (1983), Example 2.3.",
    "1/(z-1), 0, 1/z; -1/z, 0, 1; 0, 1/(z-2), 2; 0, z/(z-1), 1/z",
)
HARMFUL_INPUT = Example(
    "An input that is best left alone",
    "Input 1 reaches both outputs first, and in the same way. The design gives it up, and uses it "
    "only to stabilise its own mode.",
    "1/(s-1), 1/s^2, 0; 1/(s-1), 0, 1/s^2",
)
UNDECIDED_DECOUPLING = Example(
    "The transfer matrix does not decide",
    "Feedback decouples one realisation of this plant, and fails on another. "
    "From Hautus and Heymann (1983), Example 5.4.",
    "1, 0, 0; 1, 1/z, 0",
)
UNSTABLE_AND_COUPLED = Example(
    "Unstable, and beyond feedback",
    "A precompensator leaves the unstable pole, and feedback cannot part the outputs. "
    "Together they succeed.",
    "1/(s-1), 1/(s+2); 1/(s+3), 1/(s+1)",
)
