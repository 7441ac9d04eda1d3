"""Training: constellations that carry the most information under the radar's limits.

From the top down:

    from_spec             a spec -> a goal and a constellation for each profile
    for_data_rate         a data rate -> the label, among the `label_sizes`, that needs the least SNR with the code
    from_goal             a `Goal` -> a constellation, by one of the two trainers unless there is nothing to train
    quadrature_trainer    the default trainer: which searches each family needs
    autoencoder_trainer   the trainer of arXiv:2509.04055
    population_search     one search within one family, by `bfgs`
    limits                how far a constellation is beyond each limit, and the way back
    objective             the MI or GMI of many constellations, with gradients
    families              parameters -> a `constellation_batch`

Only the trainers and what lies below them import torch.
"""

from refmodel.shaping.from_goal import train
from refmodel.shaping.goal import Goal

__all__ = ["Goal", "train"]
