"""Each facet is declared once, and everything else follows from that."""

import re

import pytest

from store.search.facets import FACETS

OTHER_ARGUMENTS = {"q", "from_year", "to_year", "sort", "limit", "cursor", "page", "view", "more", "lang", "go"}


def test_each_facet_has_a_name_of_its_own_that_suits_an_address_and_an_index():
    names = [facet.name for facet in FACETS]
    assert len(set(names)) == len(names)
    assert [name for name in names if name in OTHER_ARGUMENTS or not re.fullmatch("[a-z_]+", name)] == []


@pytest.mark.parametrize("facet", FACETS, ids=lambda facet: facet.name)
def test_a_facet_is_counted_described_and_a_filter(demo, facet):
    parameters = demo.get("/api/openapi.json").json()["paths"]["/api/search"]["get"]["parameters"]
    assert facet.name in [parameter["name"] for parameter in parameters]
    assert demo.get("/api/search", params={facet.name: "no such value"}).json()["total"] == 0
    counted = demo.get("/api/search").json()["facets"]
    assert (facet.name in counted) == facet.is_counted
    for bucket in counted.get(facet.name, ()):
        assert demo.get("/api/search", params={facet.name: bucket["value"]}).json()["total"] == bucket["count"]
    is_on_page = f'id="facet-{facet.name}"' in demo.get("/search").text
    assert is_on_page == bool(facet.is_listed and counted.get(facet.name))
