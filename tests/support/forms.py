"""The record form without a browser."""

from lxml import html


def page_of(response):
    return html.fromstring(response.text)


def untouched_form(response, selector="//form[@class='entry']"):
    """What a browser would send of a form that nobody has touched."""
    form = page_of(response).xpath(selector)[0]
    return {name: value.replace("\n", "\r\n") for name, value in form.form_values()}


def notices(response):
    return " ".join(notice.text_content() for notice in page_of(response).find_class("notice"))
