"""What a survey study did to its data, in enough detail to do it again."""

from demography.publish.report.workings.showing import Workings

__all__ = ["Workings"]
