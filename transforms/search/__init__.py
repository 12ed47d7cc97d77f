"""Running many variants of one scenario in a country, and choosing among them.

A `space` turns the points of a search into reforms for the model, with the economy interpolated
between its `anchors`. A sweep runs all of its points, `solve` finds the one that meets a target,
and `frontier` those that no other beats. The explorer's `sliders` move a point by hand.
"""
