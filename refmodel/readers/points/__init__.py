"""From the cells of a constellation file to its points, probabilities, labels and symmetry."""
