# ruff: noqa
from whopays.transforms.distribution.figures import vector_labels

labels = vector_labels  # OLD NAME
