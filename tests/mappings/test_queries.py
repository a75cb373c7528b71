import pytest
from hypothesis import given
from hypothesis import strategies as st

from mappings.messages import message_of
from mappings.queries import QueryLimits, QueryTooLong, compose_query, parse_query

SYNTAX = st.sampled_from([*'"“”「」『』-－:：|* ', " OR ", " AND ", "title:", "作者：", "鼎", "a"])
# With lone surrogates, which is how bytes that are not text arrive from a command line.
TYPED = st.lists(SYNTAX | st.text(st.characters(), max_size=3), max_size=25).map("".join)
LIMITS = QueryLimits(characters=50, terms=5)


def outcome(text):
    try:
        query = parse_query(text, LIMITS)
    except QueryTooLong as refusal:
        return "a refusal" if "the most is" in str(refusal) else str(refusal)
    terms = [*query.excluded, *(term for group in query.groups for term in group)]
    assert all(query.groups)
    assert all(term.tokens and all(map(str.encode, term.tokens)) for term in terms)
    assert len(terms) <= LIMITS.terms
    return "a query"


@given(TYPED)
def test_any_text_is_a_query_within_the_limits_or_a_refusal(text):
    assert outcome(text) in ("a query", "a refusal")


@given(st.dictionaries(st.sampled_from(["all", "phrase", "any", "title"]), TYPED, max_size=2))
def test_nothing_typed_into_the_advanced_form_turns_into_an_exclusion(boxes):
    assert parse_query(compose_query(boxes), QueryLimits(9999, 9999)).excluded == ()


@pytest.mark.parametrize(
    ("text", "code", "parameters"),
    [
        ("鼎" * 51, "query.too_many_characters", {"count": 51, "limit": 50}),
        ("a b c d e -f", "query.too_many_terms", {"count": 6, "limit": 5}),
    ],
)
def test_a_query_past_a_limit_is_refused_with_a_message_that_a_page_can_translate(text, code, parameters):
    with pytest.raises(QueryTooLong) as raised:
        parse_query(text, LIMITS)
    message = message_of(raised.value)
    assert (message.code, message.parameters) == (code, parameters)
