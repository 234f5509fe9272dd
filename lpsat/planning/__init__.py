"""From a problem to work: compressions, instances, and the native search's named plans."""

from typing import TYPE_CHECKING

from lpsat._faces import lazy_face

if TYPE_CHECKING:
    from lpsat.forecasting import forecast
    from lpsat.planning._boxes import Anchor, Box, Family, Frame, Half, Plan, Screen, Slot
    from lpsat.planning._compressions import CompressionSpace, compression_classes
    from lpsat.planning._families import compression_families
    from lpsat.planning._instances import (
        Instances,
        count_compressed_pairs,
        instances,
    )
    from lpsat.planning._layout import count_sequences
    from lpsat.planning._names import CLASSIC
    from lpsat.planning._plans import (
        may_have_pairs,
        native_plan,
        plan_names,
        planning_volume,
        rough_candidates,
    )
    from lpsat.planning._tuning import LISTABLE_VOLUME, QUICK_VOLUME, WHOLE_SLOT
    from lpsat.problem import Instance
else:
    __getattr__, __dir__ = lazy_face(__name__)

__all__ = ["Instance", "forecast", "instances"]
