"""The output formats, for tests that must try each, and for those that must not mind when one is added."""

from mappings.formats.registry import output_formats

ALL_PREFIXES = [output.format.prefix for output in output_formats()]
# Every record is published in these.
UNIVERSAL_PREFIXES = [output.format.prefix for output in output_formats() if output.required_crosswalk is None]


def among(offered, *prefixes):
    """Those of the prefixes that are offered, in the order in which they are."""
    return [prefix for prefix in offered if prefix in prefixes]
