def stated_bounds(font):
    """For an EPS, matplotlib takes seconds to find these by drawing every letter of the font."""
    head = font["head"]
    return head.xMin, head.yMin, head.xMax, head.yMax
