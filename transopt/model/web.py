"""The web of a gear, in mm and MPa."""

from transopt.frozen import frozen


@frozen
class Web:
    """What is left in the middle of the face where both sides are recessed between hub and rim."""

    hub_diameter: float
    rim_bore: float
    thickness: float
    stress: float  # the greatest, at the hub, without the fillet's notch
    allowable_stress: float
    tilt_stiffness: float  # N mm/rad, of the rim against the hub
