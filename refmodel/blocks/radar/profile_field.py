"""The profile on its way from the reference to the CFAR, whose factor it chooses. It lies in tuser above the flags."""

import numpy as np

from refmodel.blocks.radar.cfar.model import Cfar
from refmodel.stream.beats import Beats
from refmodel.stream.port import Port, UserField


def profile_fields(cfar: Cfar) -> tuple[UserField, ...]:
    """None where all profiles have the same factors, since there is nothing to choose."""
    if len(set(zip(cfar.factors, cfar.edge_factors, strict=True))) == 1:
        return ()
    return (UserField("profile", choices=len(cfar.factors)),)


def profile_bits(port: Port) -> int:
    """Of the profile on this port; 0 for none."""
    return port.selector.width if port.selector else 0


def profile_user(port: Port, profiles: np.ndarray) -> np.ndarray:
    """The port's tuser for these profiles, with no flag."""
    return port.pack_user(profile=profiles) if port.selector else np.zeros_like(profiles)


def frame_profiles(port: Port, beats: Beats) -> np.ndarray:
    """(frames,): that of each frame's first beat, also if it is past the last. All are 0 on a port without one."""
    first_users = np.array([frame.user[0] for frame in beats.frames()], np.int64)
    return port.unpack_user(first_users).get("profile", np.zeros_like(first_users))
